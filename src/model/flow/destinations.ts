import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { referencesAcross } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { memberDeclaredBy } from '../../classes/self-uses';
import { BUILT_IN } from '../../known/packages';
import { keyOfElement } from '../../syntax/expressions';
import {
  asAccess,
  callOf,
  enclosingFunction,
  type FunctionWithBody,
  isAssignment,
  isInlineFunction,
  nameText,
  withWrappers,
} from '../../syntax/nodes';
import { referencesTo } from '../../syntax/scope';
import { cached, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import type { BindingUse } from '../references/binding-uses';
import { usesOfMember } from '../references/member-uses';
import { calleesOf, mayName, runtimeTargetsOf } from '../references/targets';

// Where does a value go? This follows it forwards through variables, fields, parameters, return
// values and literals, and lists the uses at which it stops: a member access, a call, a template,
// or a library's argument. It does not tell one call of a function from another, so it may list too
// much. A use that it cannot follow, or a search that grows too large, gives `unknown`.
//
//   const sub = source.subscribe();
//   this.stop = () => sub.unsubscribe();   // the subscription goes to the member `unsubscribe`

/** A use at which a value is no longer followed. */
export type Destination =
  /** `node` is `value.name`. */
  | { readonly kind: 'member'; readonly node: ts.AccessExpression; readonly name: string }
  | { readonly kind: 'called'; readonly node: ts.CallExpression }
  | { readonly kind: 'built'; readonly node: ts.NewExpression }
  /** `node` is the argument, or holds it, in a call of something that is not the workspace's. */
  | {
      readonly kind: 'argument' | 'result-of-argument';
      readonly node: ts.Node;
      readonly call: ts.CallExpression | ts.NewExpression;
      /** The properties of the argument that it is held under, from the outside in. */
      readonly keys?: readonly string[];
    }
  | ({ readonly kind: 'binding' } & BindingUse)
  /** It is assigned to a property of the browser's, such as `onmessage`. */
  | { readonly kind: 'handler'; readonly node: ts.Node }
  /** Its elements are read: it is indexed, spread or looped over. */
  | { readonly kind: 'elements'; readonly node: ts.Node }
  | { readonly kind: 'unknown'; readonly node: ts.Node };

const MAX_PLACES = 20_000;
const MAX_DEPTH = 30;
const { SyntaxKind } = ts;

/**
 * Follows the value of an expression, or a declared function or member, forwards. `self` narrows
 * the uses of its own members to an object of one class.
 */
export function destinationsOf(
  codebase: Codebase,
  start: ts.Node,
  self?: InheritanceChain,
): readonly Destination[] {
  return self
    ? new Follower(codebase, self, new Map()).from(start)
    : traceOf(codebase, start).destinations;
}

/** The expressions that may have the value of another. */
export function placesReachedBy(codebase: Codebase, start: ts.Node): ReadonlySet<ts.Node> {
  return traceOf(codebase, start).places;
}

export const traceOf = memoized((codebase, start: ts.Node) => {
  const follower = new Follower(codebase, undefined, new Map());
  return { destinations: follower.from(start), places: follower.places };
});

class Follower {
  private readonly found: Destination[] = [];
  // Both sets avoid repeats, as lists that are spread into each other reach a place in many ways.
  private readonly lost = new Set<ts.Node>();
  private readonly lists = new Set<ts.Node>();
  readonly places = new Set<ts.Node>();

  /**
   * `containers` caches the destinations of the functions and literals that were met on the way.
   */
  constructor(
    private readonly codebase: Codebase,
    private readonly self: InheritanceChain | undefined,
    private readonly containers: Map<ts.Node, readonly Destination[]>,
    private readonly depth = 0,
  ) {}

  from(start: ts.Node): Destination[] {
    if (ts.isExpression(start)) this.places.add(start);
    else this.storedIn(start);
    for (const place of this.places) {
      if (this.places.size + this.found.length > MAX_PLACES)
        return [{ kind: 'unknown', node: start }];
      this.follow(place);
    }
    return this.found;
  }

  private lose(node: ts.Node): void {
    if (!this.lost.has(node)) this.found.push({ kind: 'unknown', node });
    this.lost.add(node);
  }

  private nested(start: ts.Node): readonly Destination[] {
    const { codebase, self, containers, depth } = this;
    if (depth > MAX_DEPTH) return [{ kind: 'unknown', node: start }];
    return cached(containers, start, () => {
      // A function that returns its own result finds this entry, and stops.
      containers.set(start, []);
      return new Follower(codebase, self, containers, depth + 1).from(start);
    });
  }

  private follow(place: ts.Node): void {
    if (ts.isBindingElement(place)) return this.storedIn(place);
    const node = withWrappers(place);
    const { parent } = node;
    const access = asAccess(parent);
    if (access?.node.expression === node)
      this.found.push({ kind: 'member', node: access.node, name: access.name });
    else if (ts.isCallOrNewExpression(parent)) this.inCall(node, parent);
    else if (ts.isBinaryExpression(parent)) this.inOperation(node, parent);
    else if (ts.isConditionalExpression(parent)) {
      if (parent.condition !== node) this.places.add(parent);
    } else if (ts.isAwaitExpression(parent)) this.places.add(parent);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
      this.returnedBy(enclosingFunction(node));
    else if (ts.isArrayLiteralExpression(parent)) this.heldBy(parent);
    else if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      this.heldBy(parent.parent, nameText(parent.name));
    else if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent))
      this.found.push({ kind: 'elements', node: parent });
    else if (ts.isElementAccessExpression(parent) || ts.isForOfStatement(parent)) {
      if (parent.expression === node) this.found.push({ kind: 'elements', node: parent });
    } else if ((parent as ts.HasExpressionInitializer).initializer === node) this.storedIn(parent);
    else if (!onlyLooksAt(parent)) this.lose(node);
  }

  private inCall(node: ts.Node, call: ts.CallExpression | ts.NewExpression): void {
    if (call.expression === node) {
      return void this.found.push(
        ts.isCallExpression(call) ? { kind: 'called', node: call } : { kind: 'built', node: call },
      );
    }
    const callees = calleesOf(this.codebase, call);
    if (!callees) return void this.found.push({ kind: 'argument', node, call });
    const given: readonly ts.Node[] = call.arguments ?? [];
    const index = given.indexOf(node);
    for (const { parameters } of callees) {
      const rest = parameters.slice(0, index + 1).find(({ dotDotDotToken }) => dotDotDotToken);
      const parameter = parameters[index];
      if (rest || given.slice(0, index).some(ts.isSpreadElement)) this.lose(node);
      else if (parameter) this.storedIn(parameter);
    }
  }

  private inOperation(node: ts.Node, operation: ts.BinaryExpression): void {
    const { kind } = operation.operatorToken;
    const isRight = operation.right === node;
    if (isAssignment(operation)) {
      if (operation.left === node) return;
      const targets = runtimeTargetsOf(this.codebase, operation.left, this.self);
      if (!targets.length) this.lose(operation);
      for (const target of targets) {
        if (target.kind === 'own') this.assignedTo(target.node);
        else if (target.library === BUILT_IN && target.name.startsWith('on'))
          this.found.push({ kind: 'handler', node: operation.left });
        else this.lose(operation);
      }
      this.places.add(operation);
    } else if (
      kind === SyntaxKind.QuestionQuestionToken ||
      kind === SyntaxKind.BarBarToken ||
      (isRight && (kind === SyntaxKind.AmpersandAmpersandToken || kind === SyntaxKind.CommaToken))
    )
      this.places.add(operation);
  }

  private assignedTo(declaration: ts.Node): void {
    const setter = memberDeclaredBy(declaration)?.nodes.find(ts.isSetAccessor);
    this.storedIn(setter?.parameters[0] ?? declaration);
  }

  /** The value is that of a variable, a parameter, a member or a declared function. */
  private storedIn(declaration: ts.Node): void {
    const { codebase, self, places } = this;
    const member = memberDeclaredBy(declaration);
    const { name } = declaration as ts.NamedDeclaration;
    if (member) {
      const { inCode, inBindings } = usesOfMember(codebase, member, self);
      inCode.forEach((use) => places.add(use));
      inBindings.forEach((use) => this.found.push({ kind: 'binding', ...use }));
      if (!ts.isParameter(declaration)) return;
    }
    if (ts.isObjectLiteralExpression(declaration.parent))
      return this.heldBy(declaration.parent, nameText(name));
    if (!name || !ts.isIdentifier(name) || ts.isTypeElement(declaration))
      return this.lose(declaration);
    referencesOf(codebase, declaration as ts.NamedDeclaration).forEach((use) => places.add(use));
  }

  private returnedBy(code: FunctionWithBody | undefined): void {
    if (!code) return;
    if (ts.isGetAccessor(code)) return this.storedIn(code);
    for (const destination of this.nested(code)) {
      const { kind, node } = destination;
      if (kind === 'called') this.places.add(node);
      else if (kind === 'argument') this.found.push({ ...destination, kind: 'result-of-argument' });
      else if (kind === 'binding')
        this.found.push({
          ...destination,
          isHandedOn: destination.isHandedOn || destination.isResultHandedOn,
        });
      else this.lose(node);
    }
  }

  /** What a use of an array does with its elements. */
  private inList(destination: Destination): void {
    const { kind, node } = destination;
    const [callback] = (kind === 'member' && callOf(node)?.arguments) || [];
    if (ts.isElementAccessExpression(node) && kind === 'elements') this.places.add(node);
    else if (ts.isForOfStatement(node) && ts.isVariableDeclarationList(node.initializer))
      node.initializer.declarations.forEach((variable) => this.storedIn(variable));
    else if (ts.isSpreadElement(node) && ts.isArrayLiteralExpression(node.parent))
      this.spreadInto(node.parent);
    else if (kind !== 'member') this.lose(node);
    else if (
      ['forEach', 'map', 'some', 'every'].includes(destination.name) &&
      callback &&
      isInlineFunction(callback) &&
      callback.parameters.length < 3
    )
      callback.parameters.slice(0, 1).forEach((parameter) => this.storedIn(parameter));
    else if (!['length', 'push', 'unshift'].includes(destination.name)) this.lose(node);
  }

  private spreadInto(list: ts.ArrayLiteralExpression): void {
    if (this.lists.has(list)) return;
    this.lists.add(list);
    this.heldBy(list);
  }

  /** The value is an element of an array, or the property `key` of an object. */
  private heldBy(container: ts.Expression, key?: string): void {
    for (const destination of this.nested(container)) {
      const taken = key === undefined ? undefined : takenBy(destination, key);
      if (taken) taken.forEach((element) => this.storedIn(element));
      else if (destination.kind === 'argument')
        this.found.push({ ...destination, keys: [...(destination.keys ?? []), key ?? ''] });
      else if (key === undefined && ts.isArrayLiteralExpression(container))
        this.inList(destination);
      else if (destination.kind !== 'member' || key === undefined) this.lose(destination.node);
      else if (destination.name === key) this.places.add(destination.node);
    }
  }
}

/** For a destructuring with fixed names, the elements that get the property `key`. */
function takenBy({ kind, node }: Destination, key: string): ts.BindingElement[] | undefined {
  const pattern = kind === 'unknown' ? (node as ts.NamedDeclaration).name : undefined;
  if (!pattern || !ts.isObjectBindingPattern(pattern)) return undefined;
  const keys = pattern.elements.map(keyOfElement);
  return keys.includes(undefined)
    ? undefined
    : pattern.elements.filter((_, index) => keys[index] === key);
}

function onlyLooksAt(parent: ts.Node): boolean {
  return (
    ts.isExpressionStatement(parent) ||
    ts.isIfStatement(parent) ||
    ts.isIterationStatement(parent, false) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isPostfixUnaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isVoidExpression(parent) ||
    ts.isDeleteExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isSwitchStatement(parent) ||
    ts.isCaseClause(parent) ||
    ts.isTypeQueryNode(parent) ||
    ts.isQualifiedName(parent) ||
    ts.isExportSpecifier(parent)
  );
}

/** The expressions that name a variable, a function or a static member, in any file but a spec. */
const referencesOf = memoized((codebase, declaration: ts.NamedDeclaration): readonly ts.Node[] => {
  const isStatic = ts.isClassElement(declaration);
  const local = isStatic ? [] : referencesTo(declaration);
  const isExported =
    ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export ||
    local.some(({ parent }) => ts.isExportSpecifier(parent));
  if (!isStatic && !isExported) return local;
  const isTarget = (use: ts.Node): boolean =>
    !isSpec(fileOf(use).path) && ts.isExpression(use) && mayName(codebase, use, declaration);
  const name = nameText(declaration.name) ?? '';
  return unique([...local, ...referencesAcross(codebase.graph, declaration, name, isTarget)]);
});
