import { createRequire } from 'node:module';
import type * as ng from '@angular-eslint/bundled-angular-compiler';
import type { TemplateBinding, TemplateLocal, TemplateUse, TemplateView } from './facts';

// Lists the names in a template's expression, each with what becomes of its value. Only the
// operators that are known to keep nothing count as reading. Any other syntax lets a value escape.

type Fate = Pick<TemplateUse, 'access' | 'isPassedOn' | 'isBound' | 'pipe' | 'isShorthand'>;

export const READ: Fate = { access: 'read', isPassedOn: false, isBound: false };
export const WRITE: Fate = { ...READ, access: 'write' };
export const ESCAPE: Fate = { access: 'escape', isPassedOn: true, isBound: false };
export const BOUND: Fate = { ...ESCAPE, isBound: true };

function localNamed(name: string, view: TemplateView | undefined): TemplateLocal | undefined {
  return view && (view.locals.get(name) ?? localNamed(name, view.parent));
}

/** Adds the uses to `binding`, and the pipes to its view. */
export function readExpression(root: ng.AST, binding: TemplateBinding, rootFate: Fate): void {
  const c = angularCompiler();
  /** The parameters of the arrow functions around the current node. */
  let parameters: readonly string[] | undefined;

  const isAccess = (node: ng.AST): node is ng.PropertyRead | ng.SafePropertyRead =>
    node instanceof c.PropertyRead || node instanceof c.SafePropertyRead;
  const isImplicit = (node: ng.AST): boolean => node.constructor === c.ImplicitReceiver;
  const childrenOf = (node: ng.AST): ng.AST[] =>
    Object.values(node)
      .flat()
      .filter((child) => child instanceof c.AST);

  /** The expression inside parentheses, `!` and `$any()`. */
  function unwrap(node: ng.AST): ng.AST {
    if (node instanceof c.ASTWithSource) return unwrap(node.ast as ng.AST);
    if (node instanceof c.ParenthesizedExpression || node instanceof c.NonNullAssert)
      return unwrap(node.expression);
    if (!(node instanceof c.Call) || !isAccess(node.receiver) || !node.args[0]) return node;
    const { name, receiver } = node.receiver;
    return name === '$any' && isImplicit(receiver) ? unwrap(node.args[0]) : node;
  }

  const top = root instanceof c.ASTWithSource ? (root.ast as ng.AST) : root;
  const wholes = top instanceof c.Interpolation ? top.expressions : [top];

  function add(use: Omit<TemplateUse, 'binding' | 'isInArrow'>): TemplateUse {
    const added = { ...use, binding, isInArrow: !!parameters };
    if (typeof use.receiver === 'object') use.receiver.selected = added;
    binding.uses.push(added);
    return added;
  }

  function receiverOf(node: ng.AST): TemplateUse['receiver'] {
    if (unwrap(node) instanceof c.ThisReceiver) return 'this';
    const inner = unwrap(node);
    // What is selected from one of several values is not followed.
    const isPath = !(inner instanceof c.Conditional || inner instanceof c.Binary);
    return visit(inner, isPath ? READ : ESCAPE) ?? 'other';
  }

  function visitAccess(node: ng.PropertyRead | ng.SafePropertyRead, fate: Fate): TemplateUse {
    const { name, receiver, nameSpan } = node;
    const use = { ...fate, name, offset: nameSpan.start };
    if (!isImplicit(receiver)) return add({ ...use, receiver: receiverOf(receiver) });
    if (parameters?.includes(name)) return add({ ...use, receiver: 'local' });
    const local = localNamed(name, binding.view);
    const isLocal = !!local || (name === '$event' && binding.kind === 'listener');
    return add({ ...use, local, receiver: isLocal ? 'local' : 'this' });
  }

  function visitCall(node: ng.Call | ng.SafeCall, fate: Fate): TemplateUse | undefined {
    const callee = unwrap(node.receiver);
    const [first] = node.args;
    const bindsThis = isAccess(callee) && callee.name === 'bind' && first instanceof c.ThisReceiver;
    const use = bindsThis
      ? visit(callee.receiver, fate)
      : visit(callee, { ...fate, access: 'call' });
    if (use && bindsThis) use.keepsThis = true;
    for (const argument of node.args.slice(bindsThis ? 1 : 0)) visit(argument, ESCAPE);
    const isSpread = node.args.some((argument) => argument instanceof c.SpreadElement);
    if (
      use &&
      node instanceof c.Call &&
      isAccess(node.receiver) &&
      isImplicit(node.receiver.receiver) &&
      !isSpread
    )
      use.call = {
        arguments: node.args.map((argument) => ({
          start: argument.sourceSpan.start,
          end: argument.sourceSpan.end,
          isLoose: [c.Conditional, c.BindingPipe, c.ArrowFunction, c.LiteralMap].some(
            (kind) => argument instanceof kind,
          ),
        })),
        end: node.sourceSpan.end,
        isAlone: wholes.includes(node),
      };
    return use;
  }

  function visitOperation({ operation, left, right }: ng.Binary, fate: Fate): void {
    const isAssignment = c.Binary.isAssignmentOperation(operation);
    const isChoice = operation === '||' || operation === '??';
    visit(left, isAssignment ? WRITE : isChoice ? fate : READ);
    visit(right, isAssignment ? ESCAPE : isChoice || operation === '&&' ? fate : READ);
  }

  /** Gives the use that stands for the value of the node, if one does. */
  function visit(wrapped: ng.AST, fate: Fate): TemplateUse | undefined {
    const node = unwrap(wrapped);
    if (isAccess(node)) return visitAccess(node, fate);
    if (node instanceof c.Call || node instanceof c.SafeCall) return visitCall(node, fate);
    if (node instanceof c.ThisReceiver) return add({ ...ESCAPE, name: 'this', receiver: 'this' });
    if (node instanceof c.KeyedRead || node instanceof c.SafeKeyedRead) {
      const key: unknown = node.key instanceof c.LiteralPrimitive ? node.key.value : undefined;
      const name = typeof key === 'string' || typeof key === 'number' ? String(key) : undefined;
      const use = add({ ...fate, name, receiver: receiverOf(node.receiver) });
      visit(node.key, READ);
      return use;
    }
    if (node instanceof c.BindingPipe) {
      binding.view.pipes.push(node.name);
      const use = visit(node.exp, { ...ESCAPE, pipe: node.name });
      for (const argument of node.args) visit(argument, ESCAPE);
      return use;
    }
    if (node instanceof c.ArrowFunction) {
      const outer = parameters;
      parameters = [...(outer ?? []), ...node.parameters.map(({ name }) => name)];
      visit(node.body, ESCAPE);
      parameters = outer;
    } else if (node instanceof c.Conditional) {
      visit(node.condition, READ);
      visit(node.trueExp, fate);
      visit(node.falseExp, fate);
    } else if (node instanceof c.LiteralMap) {
      node.keys.forEach((key, index) =>
        visit(node.values[index] as ng.AST, {
          ...ESCAPE,
          isShorthand: key.kind === 'property' && key.isShorthandInitialized,
        }),
      );
    } else if (node instanceof c.Unary) visit(node.expr, READ);
    else if (node instanceof c.Binary) visitOperation(node, fate);
    else {
      const keepsNothing = [
        c.Chain,
        c.Interpolation,
        c.PrefixNot,
        c.TypeofExpression,
        c.VoidExpression,
      ].some((kind) => node instanceof kind);
      for (const child of childrenOf(node)) visit(child, keepsNothing ? READ : ESCAPE);
    }
    return undefined;
  }

  visit(root, rootFate);
}

let loaded: typeof ng | undefined;

/** Angular's compiler is large, so it is loaded only once a template has to be parsed. */
export function angularCompiler(): typeof ng {
  loaded ??= createRequire(__filename)('@angular-eslint/bundled-angular-compiler') as typeof ng;
  return loaded;
}
