import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { isSelf, selfMemberName, selfMemberOf } from '../../classes/self-uses';
import { TIMER_CLEARERS } from '../../known/browser';
import {
  asAccess,
  asMethodCall,
  calleeName,
  decoratorsOf,
  enclosingFunction,
  expressionOf,
  type FunctionWithBody,
  hasBody,
  hasModifier,
  isAliasOfSelf,
  isBinary,
  isInlineFunction,
  isNullish,
  isNumber,
  type MethodCall,
  statementsOf,
  textForMessage,
  unwrap,
} from '../../syntax/nodes';
import { isGlobal } from '../../syntax/scope';
import {
  containerIn,
  holdsNoSubscription,
  statementsWhileOpen,
  type WrapperContainer,
} from './containers';
import { type TestedKind, truthWhileLive } from './release-conditions';
import {
  type TargetBindings,
  drainedBy,
  elementAt,
  isSameTarget,
  loopTargetsOf,
  iteratedBy,
  listedTargets,
  type ReleaseTarget,
  releaseTargetOf,
} from './release-targets';
import type { Release, ReleaseAction } from './releases';

// Does a statement only release things, and which? This matches calls such as `unsubscribe`, `next`
// and `clearInterval` on a field, and assignments that reset one. It sees through loops, helpers,
// and conditions that only ask whether there is anything to release. A statement that does anything
// else gives `undefined`.
//
//   this.subs.forEach((sub) => sub?.unsubscribe());   // unsubscribes from each element of `subs`

const { SyntaxKind } = ts;

/** The `call` of a release that runs the function in a field, or those in a list. */
export const RUNS_FUNCTION = '()';

const METHOD_ACTIONS = new Map<string, ReleaseAction>([
  ['next', 'emit'],
  ['emit', 'emit'],
  ['complete', 'complete'],
  ['unsubscribe', 'unsubscribe'],
  ...['disconnect', 'destroy', 'dispose', 'close', 'abort', 'cancel'].map(
    (name) => [name, 'dispose'] as const,
  ),
]);

export class ReleaseReader {
  /** The functions that are being read. */
  private readonly open = new Set<ts.Node>();
  /** The wrapper class whose method is being read. */
  private wrapper: WrapperContainer | undefined;

  constructor(private readonly graph: ClassGraph) {}

  read(node: ts.Node, bindings: TargetBindings): Release[] | undefined {
    if (ts.isBlock(node)) return this.readAll(node.statements, bindings);
    if (ts.isIfStatement(node)) {
      const releases = node.elseStatement ? undefined : this.read(node.thenStatement, bindings);
      return this.guarded(node.expression, true, releases, bindings);
    }
    if (ts.isIterationStatement(node, false)) return this.readLoop(node, bindings);
    const isEarlyReturn = ts.isReturnStatement(node) && !endsFunction(node);
    const expression = isEarlyReturn ? undefined : expressionOf(node);
    if (!expression) return undefined;
    if (isBinary(expression, SyntaxKind.AmpersandAmpersandToken))
      return this.guarded(expression.left, true, this.read(expression.right, bindings), bindings);
    if (ts.isConditionalExpression(expression) && isInertValue(expression.whenFalse))
      return this.guarded(
        expression.condition,
        true,
        this.read(expression.whenTrue, bindings),
        bindings,
      );
    if (isBinary(expression, SyntaxKind.CommaToken))
      return this.readAll([expression.left, expression.right], bindings);
    return ts.isCallExpression(expression)
      ? this.readCall(expression, bindings)
      : this.readAssignment(expression, bindings);
  }

  readAll(nodes: readonly ts.Node[], bindings: TargetBindings): Release[] | undefined {
    const releases: Release[] = [];
    for (const [index, node] of nodes.entries()) {
      if (isAliasOfSelf(node)) continue;
      const rest = (inner: TargetBindings): Release[] | undefined =>
        this.readAll(nodes.slice(index + 1), inner);
      const [variable, ...more] = ts.isVariableStatement(node)
        ? node.declarationList.declarations
        : [];
      const named = variable?.initializer && releaseTargetOf(variable.initializer, bindings);
      const others =
        variable && named && !more.length
          ? rest(new Map(bindings).set(variable, named))
          : isGuardClause(node)
            ? this.guarded(node.expression, false, rest(bindings), bindings)
            : null;
      if (others !== null) return others && [...releases, ...others];
      const own = this.read(node, bindings);
      if (!own) return undefined;
      releases.push(...own);
    }
    return releases;
  }

  /**
   * Returns the releases if the condition equals `wanted` whenever there is something to release.
   */
  private guarded(
    guard: ts.Expression,
    wanted: boolean,
    releases: Release[] | undefined,
    bindings: TargetBindings,
  ): Release[] | undefined {
    const [first] = releases ?? [];
    if (!first || releases?.some(({ field }) => field !== first.field)) return undefined;
    const holdsFor = (subject: ReleaseTarget, kind: TestedKind): boolean =>
      truthWhileLive(this.graph, guard, kind, (node) =>
        isSameTarget(releaseTargetOf(node, bindings), subject),
      ) === wanted;
    const own = first.isTimer ? 'timer' : first.action === 'lower' ? 'flag' : 'object';
    const isAboutItself =
      releases?.every(({ element }) => element === first.element) && holdsFor(first, own);
    if (isAboutItself) return releases;
    if (first.element === undefined && first.action !== 'reset') return undefined;
    const { kind } = containerIn(this.graph, first.source, first.field) ?? {};
    const list = kind === 'set' || kind === 'map' ? 'set' : kind === 'record' ? kind : 'array';
    return holdsFor({ ...first, element: undefined }, list) ? releases : undefined;
  }

  private readAssignment(node: ts.Expression, bindings: TargetBindings): Release[] | undefined {
    const written = (place: ts.Expression, action: ReleaseAction): Release[] | undefined => {
      const target = ts.isIdentifier(unwrap(place)) ? undefined : releaseTargetOf(place, bindings);
      return target && [{ ...target, action }];
    };
    if (ts.isDeleteExpression(node)) return written(node.expression, 'reset');
    if (!isBinary(node, SyntaxKind.EqualsToken)) return undefined;
    const value = unwrap(node.right);
    const length = asAccess(node.left);
    if (length?.name === 'length' && isNumber(value, 0)) return written(length.receiver, 'reset');
    if (holdsNoSubscription(this.graph, value)) return written(node.left, 'reset');
    return value.kind === SyntaxKind.FalseKeyword ? written(node.left, 'lower') : undefined;
  }

  private readCall(call: ts.CallExpression, bindings: TargetBindings): Release[] | undefined {
    const [argument, ...more] = call.arguments;
    if (argument && TIMER_CLEARERS.includes(calleeName(call) ?? '')) {
      const timer = releaseTargetOf(argument, bindings);
      return timer && [{ ...timer, action: 'dispose', isTimer: true }];
    }
    const callee = releaseTargetOf(call.expression, bindings);
    const field = selfMemberOf(this.graph, call.expression);
    const holdsFunction =
      !!field &&
      ts.isPropertyDeclaration(field.node) &&
      !field.code &&
      !decoratorsOf(field.node).length;
    if (callee && (callee.element === 'each' || holdsFunction) && !argument)
      return [{ ...callee, action: 'dispose', call: RUNS_FUNCTION }];
    const method = asMethodCall(call);
    if (!method || isSelf(method.receiver) || this.graph.functionNamedBy(call.expression))
      return this.readHelper(call, bindings);
    if (method.name === 'forEach' || method.name === 'map')
      return this.readForEach(method, bindings);
    const target = releaseTargetOf(method.receiver, bindings);
    if (!target || target.isKey || more.length) return undefined;

    const text = `${method.name}(${argument ? textForMessage(argument) : ''})`;
    const container =
      target.element === undefined
        ? containerIn(this.graph, target.source, target.field)
        : undefined;
    if (container?.kind === 'wrapper' && !argument && this.emptiesWrapper(container, method.name))
      return [{ ...target, action: 'unsubscribe', call: text }];
    if (container?.kind === 'set' || container?.kind === 'map') {
      const removed =
        method.name === 'delete' && argument && elementAt(method.receiver, argument, bindings);
      if (removed || method.name === 'clear') return [{ ...(removed || target), action: 'reset' }];
    }
    const action = METHOD_ACTIONS.get(method.name);
    return action && (!argument || isInertValue(argument))
      ? [{ ...target, action, call: text }]
      : undefined;
  }

  private emptiesWrapper(wrapper: WrapperContainer, method: string): boolean {
    const code = wrapper.info.members.get(method)?.code;
    if (!code || this.wrapper) return false;
    this.wrapper = wrapper;
    const releases =
      this.readFunction(code, new Map(), statementsWhileOpen(code, wrapper.closedFlag, true)) ?? [];
    this.wrapper = undefined;
    return (
      releases[0]?.action === 'unsubscribe' &&
      releases.every(({ action, element }) => isEnding(action) && typeof element !== 'number')
    );
  }

  /** A function, or a method that nothing overrides, which releases what it is given. */
  private readHelper(call: ts.CallExpression, bindings: TargetBindings): Release[] | undefined {
    const { graph } = this;
    const all = listedTargets(graph, call.arguments, bindings) ?? this.onlyList(call, bindings);
    if (!all || (!all.length && !this.wrapper)) return undefined;
    const name = selfMemberName(call.expression);
    const member = selfMemberOf(graph, call.expression);
    const code = name ? member?.code : graph.functionNamedBy(call.expression);
    const [parameter, ...more] = code?.parameters ?? [];
    if (!code || more.length || (!parameter?.dotDotDotToken && call.arguments.length > 1))
      return undefined;
    const [argument] = call.arguments;
    const given =
      (!parameter?.dotDotDotToken && argument && releaseTargetOf(argument, bindings)) || all;
    const releases = this.readFunction(code, new Map(parameter ? [[parameter, given]] : []));
    const isOverridden = (): boolean =>
      !!member && graph.descendantsOf(member.owner).some(({ members }) => members.has(member.name));
    const isOfArguments = ({ field }: Release): boolean =>
      !!this.wrapper || all.some((target) => target.field === field);
    return releases?.every(isOfArguments) && !isOverridden() ? releases : undefined;
  }

  private onlyList(
    call: ts.CallExpression,
    bindings: TargetBindings,
  ): readonly ReleaseTarget[] | undefined {
    const [argument, ...more] = call.arguments;
    return argument && !more.length ? loopTargetsOf(this.graph, argument, bindings) : undefined;
  }

  private readFunction(
    code: FunctionWithBody,
    bindings: TargetBindings,
    statements = statementsOf(code.body),
  ): Release[] | undefined {
    if (this.open.has(code) || code.asteriskToken || hasModifier(code, SyntaxKind.AsyncKeyword))
      return undefined;
    this.open.add(code);
    const releases = this.readAll(statements, bindings);
    this.open.delete(code);
    return releases;
  }

  private readForEach(
    { receiver, call }: MethodCall,
    bindings: TargetBindings,
  ): Release[] | undefined {
    const items = loopTargetsOf(this.graph, receiver, bindings);
    const callback = items && call.arguments[0] && unwrap(call.arguments[0]);
    const code =
      callback && (isInlineFunction(callback) ? callback : this.graph.functionNamedBy(callback));
    const [parameter] = code?.parameters ?? [];
    if (!code || !parameter || parameter.dotDotDotToken) return undefined;
    return forEachItem(items, (item) =>
      this.readFunction(code, new Map(bindings).set(parameter, item)),
    );
  }

  private readLoop(loop: ts.IterationStatement, bindings: TargetBindings): Release[] | undefined {
    const { variable, items } = ts.isWhileStatement(loop)
      ? drainedBy(this.graph, loop, bindings)
      : iteratedBy(this.graph, loop, bindings);
    return (
      variable &&
      forEachItem(items, (item) => this.read(loop.statement, new Map(bindings).set(variable, item)))
    );
  }
}

/** Whether an action ends or forgets subscriptions. */
function isEnding(action: ReleaseAction): boolean {
  return action === 'unsubscribe' || action === 'reset';
}

/** A loop's body must release only its own item, as anything else would run once for each item. */
function forEachItem(
  items: readonly ReleaseTarget[] | undefined,
  read: (item: ReleaseTarget) => Release[] | undefined,
): Release[] | undefined {
  const all = items?.map((item) => {
    const releases = read(item);
    const element = item.isKey ? 'each' : item.element;
    const isOwn = (release: Release): boolean =>
      release.field === item.field && release.element === element;
    return releases?.every(isOwn) ? releases : undefined;
  });
  return all?.every((releases) => releases !== undefined) ? all.flat() : undefined;
}

function endsFunction(statement: ts.Statement): boolean {
  const body = enclosingFunction(statement)?.body;
  return !!body && statementsOf(body).at(-1) === statement;
}

/** An `if` that skips the rest of the function or of the loop's round that it stands in. */
export function isGuardClause(node: ts.Node): node is ts.IfStatement {
  if (!ts.isIfStatement(node) || node.elseStatement) return false;
  const [exit, ...more] = statementsOf(node.thenStatement);
  const holder = node.parent.parent;
  if (!exit || more.length) return false;
  return ts.isReturnStatement(exit)
    ? !exit.expression && hasBody(holder)
    : ts.isContinueStatement(exit) && !exit.label && ts.isIterationStatement(holder, false);
}

/** A value whose evaluation does nothing. */
function isInertValue(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  const clock = asMethodCall(node);
  return (
    isNullish(node) ||
    ts.isToken(node) ||
    (ts.isObjectLiteralExpression(node) && !node.properties.length) ||
    (clock?.name === 'now' && isGlobal(clock.receiver, 'Date')) ||
    (ts.isNewExpression(node) && isGlobal(node.expression, 'Date') && !node.arguments?.length)
  );
}
