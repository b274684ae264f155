import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { Member } from '../../classes/class-info';
import { isSelf, selfMemberName, usesOf } from '../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  expressionOf,
  findAll,
  type FunctionWithBody,
  isAliasOfSelf,
  isBinary,
  methodCallOn,
  statementsOf,
  stringValue,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { globalMemberName, isGlobal, isReferenceTo, throughConstants } from '../../syntax/scope';
import { isIncrement } from '../../syntax/writes';
import {
  emptyContainer,
  statementsWhileOpen,
  type SubscriptionContainer,
  type WrapperContainer,
} from './containers';
import { truthWhileLive } from './release-conditions';

// Does an expression add subscriptions to a container, and do nothing else? This knows the adding
// methods of each kind of container. For a wrapper class, it reads the method and requires that it
// only stores its argument, never in the place of another entry. Anything else is no addition.
//
//   this.subs.add(sub);                  // an addition
//   this.subs = [...this.subs, sub];     // an addition

/** How a function takes the subscriptions that it keeps: one, as rest parameter, or in an array. */
export type Intake = 'one' | 'rest' | 'list';

export interface Forwarding {
  readonly intake: Intake;
  /** The expression that is evaluated for each subscription, or for a spread of all. */
  readonly action: ts.Expression;
  /** The variable or parameter that the action gets it from. */
  readonly item: ts.Node;
}

/** Takes apart a function that does one thing with each subscription that it is given. */
export function forwardingOf(
  graph: ClassGraph,
  code: FunctionWithBody,
  closedFlag?: Member,
): Forwarding | undefined {
  const [parameter, ...moreParameters] = code.parameters;
  const [first, second, ...rest] = statementsWhileOpen(code, closedFlag);
  if (!parameter || moreParameters.length || parameter.initializer || !first || rest.length)
    return undefined;
  const result = second && expressionOf(second);
  if (second && !(result && (isSelf(result) || isReferenceTo(result, parameter)))) return undefined;

  const loop = loopOver(first, parameter);
  const item = loop?.item ?? parameter;
  const action = soleAction(graph, loop?.body ?? first, item);
  const isSpread =
    !!action && ts.isCallExpression(action) && action.arguments.some(ts.isSpreadElement);
  if (!action || (parameter.dotDotDotToken && !loop && !isSpread)) return undefined;
  return {
    intake: parameter.dotDotDotToken ? 'rest' : loop || isSpread ? 'list' : 'one',
    action,
    item,
  };
}

function loopOver(
  statement: ts.Node,
  list: ts.Node,
): { item?: ts.Node; body: ts.Node } | undefined {
  if (ts.isForOfStatement(statement) && ts.isVariableDeclarationList(statement.initializer)) {
    const item = statement.initializer.declarations[0];
    return isReferenceTo(statement.expression, list)
      ? { item, body: statement.statement }
      : undefined;
  }
  const method = asMethodCall(expressionOf(statement) ?? statement);
  const [callback] =
    method?.name === 'forEach' && isReferenceTo(method.receiver, list) ? method.call.arguments : [];
  return callback && ts.isArrowFunction(callback)
    ? { item: callback.parameters[0], body: callback.body }
    : undefined;
}

/** The only expression of some code, inside any `if` that a live subscription always passes. */
function soleAction(graph: ClassGraph, code: ts.Node, item: ts.Node): ts.Expression | undefined {
  if (ts.isBlock(code)) {
    const [only, ...more] = code.statements;
    return only && !more.length ? soleAction(graph, only, item) : undefined;
  }
  if (!ts.isIfStatement(code)) return expressionOf(code);
  const passes = truthWhileLive(graph, code.expression, 'object', (node) =>
    isReferenceTo(node, item),
  );
  return passes && !code.elseStatement ? soleAction(graph, code.thenStatement, item) : undefined;
}

/** Whether the values of an action are just its item. */
export function isOnlyItem({ item }: Forwarding, values: readonly ts.Expression[]): boolean {
  const [value, ...more] = values;
  return (
    !!value &&
    !more.length &&
    isReferenceTo(ts.isSpreadElement(value) ? value.expression : value, item)
  );
}

/** An expression that puts subscriptions into a container. */
export interface Addition {
  readonly node: ts.CallExpression | ts.BinaryExpression;
  readonly values: readonly ts.Expression[];
}

/** The addition at a use of a container. A write that may replace an earlier entry is not one. */
export function additionAt(
  graph: ClassGraph,
  container: SubscriptionContainer,
  use: ts.Node,
): Addition | undefined {
  const method = methodCallOn(use);
  const adds = (...names: string[]): Addition | undefined =>
    method && names.includes(method.name)
      ? { node: method.call, values: method.call.arguments }
      : undefined;
  const property = asAccess(withWrappers(use).parent);
  const assignment = property && assignmentTo(property.node);
  const assigns = assignment && { node: assignment, values: [assignment.right] };
  switch (container.kind) {
    case 'array':
      return adds('push', 'unshift') ?? appendedAt(use);
    case 'set':
    case 'subscription':
      return adds('add');
    case 'sink':
      return property?.name === 'sink' ? assigns : adds('add');
    case 'wrapper': {
      const member = property && container.info.members.get(property.name);
      const intake = member && intakeOf(graph, container, member, new Set());
      if (member?.kind === 'accessor') return intake === 'one' ? assigns : undefined;
      return intake && method && { node: method.call, values: valuesFor(intake, method.call) };
    }
    default:
      return undefined;
  }
}

/** The subscriptions that a call hands over. A list that is no literal comes as it is. */
export function valuesFor(intake: Intake, call: ts.CallExpression): readonly ts.Expression[] {
  const [first] = call.arguments;
  return intake === 'list' && first && ts.isArrayLiteralExpression(first)
    ? first.elements
    : call.arguments;
}

/** `this.list = [...this.list, value]` and `this.list = this.list.concat(value)`, from either use. */
function appendedAt(use: ts.Node): Addition | undefined {
  const method = methodCallOn(use);
  const inner = ts.isSpreadElement(use.parent) ? use.parent.parent : (method?.call ?? use);
  const node = withWrappers(inner).parent;
  const field = selfMemberName(use);
  if (!isBinary(node, ts.SyntaxKind.EqualsToken) || selfMemberName(node.left) !== field)
    return undefined;
  const value = unwrap(node.right);
  const concat = asMethodCall(value);
  if (concat?.name === 'concat' && selfMemberName(concat.receiver) === field)
    return { node, values: valuesFor('list', concat.call) };
  const [first, ...values] = ts.isArrayLiteralExpression(value) ? value.elements : [];
  return first && ts.isSpreadElement(first) && selfMemberName(first.expression) === field
    ? { node, values }
    : undefined;
}

/** How a method of a wrapper takes subscriptions, if storing them is all that it does. */
function intakeOf(
  graph: ClassGraph,
  wrapper: WrapperContainer,
  member: Member,
  seen: Set<Member>,
): Intake | undefined {
  const passing =
    member.code && !seen.has(member)
      ? forwardingOf(graph, member.code, wrapper.closedFlag)
      : undefined;
  const store = wrapper.store.initializer && emptyContainer(graph, wrapper.store.initializer);
  if (!passing || !store) return undefined;
  const { action } = passing;
  const direct = usesOf(wrapper.info, wrapper.store.name)
    .map(({ node }) => additionAt(graph, store, node))
    .find((addition) => addition?.node === action);
  if (direct) return isOnlyItem(passing, direct.values) ? passing.intake : undefined;

  const call = ts.isCallExpression(action) ? action : undefined;
  const callee = call && wrapper.info.members.get(selfMemberName(call.expression) ?? '');
  if (call && callee && intakeOf(graph, wrapper, callee, seen.add(member)))
    return isOnlyItem(passing, call.arguments) ? passing.intake : undefined;
  const [key, value] =
    call && callee?.code && storesUnderKey(wrapper, callee.code)
      ? call.arguments
      : keyedWrite(wrapper, action);
  return key && value && isFreshKey(wrapper, key) && isOnlyItem(passing, [value])
    ? passing.intake
    : undefined;
}

/** The key and the value of `this.store[key] = value` or `this.store.set(key, value)`. */
function keyedWrite(
  { store }: WrapperContainer,
  node: ts.Expression | undefined,
): readonly ts.Expression[] {
  const method = node && asMethodCall(node);
  if (method?.name === 'set' && selfMemberName(method.receiver) === store.name)
    return method.call.arguments;
  return node &&
    isBinary(node, ts.SyntaxKind.EqualsToken) &&
    ts.isElementAccessExpression(node.left) &&
    selfMemberName(node.left.expression) === store.name
    ? [node.left.argumentExpression, node.right]
    : [];
}

/** Whether a method stores its second parameter under its first, and does no more for a new key. */
function storesUnderKey(
  wrapper: WrapperContainer,
  { parameters, body }: FunctionWithBody,
): boolean {
  const statements = statementsOf(body).filter((statement) => !isAliasOfSelf(statement));
  const last = statements.at(-1);
  const [key, value] = keyedWrite(wrapper, last && expressionOf(last));
  const isOldEntry = (expression: ts.Expression): boolean => {
    const node = unwrap(expression);
    const method = asMethodCall(node);
    const [holder, index] = ts.isElementAccessExpression(node)
      ? [node.expression, node.argumentExpression]
      : method && ['get', 'has'].includes(method.name)
        ? [method.receiver, method.call.arguments[0]]
        : [];
    return (
      !!holder &&
      !!index &&
      selfMemberName(holder) === wrapper.store.name &&
      isReferenceTo(index, parameters[0])
    );
  };
  const needsOldEntry = (statement: ts.Node): boolean => {
    if (ts.isIfStatement(statement))
      return !statement.elseStatement && isOldEntry(statement.expression);
    const method = asMethodCall(expressionOf(statement) ?? statement);
    return !!method && ts.isOptionalChain(method.node) && isOldEntry(method.receiver);
  };
  return (
    !!key &&
    !!value &&
    isReferenceTo(key, parameters[0]) &&
    isReferenceTo(value, parameters[1]) &&
    statements.slice(0, -1).every(needsOldEntry)
  );
}

/** Whether a key is new each time: it comes from a counter that only goes up, or is random. */
function isFreshKey(
  wrapper: WrapperContainer,
  key: ts.Expression,
  seen = new Set<Member>(),
): boolean {
  const node = throughConstants(key);
  const isFresh = (part: ts.Expression): boolean => isFreshKey(wrapper, part, seen);
  const isRandom = (call: ts.CallExpression): boolean =>
    isGlobal(call.expression, 'Symbol') ||
    ['Math.random', 'crypto.randomUUID'].includes(globalMemberName(call.expression) ?? '');
  if (findAll(node, ts.isCallExpression).some(isRandom)) return true;
  if (ts.isTemplateExpression(node))
    return node.templateSpans.some(({ expression }) => isFresh(expression));
  if (isBinary(node, ts.SyntaxKind.PlusToken))
    return stringValue(node.left) !== undefined && isFresh(node.right);
  if (isIncrement(node)) {
    const uses = usesOf(wrapper.info, selfMemberName(node.operand) ?? '');
    return uses.length > 0 && uses.every((use) => isIncrement(use.node.parent));
  }
  const method = asMethodCall(node);
  if (method?.name === 'toString') return isFresh(method.receiver);
  const member =
    method && isSelf(method.receiver) ? wrapper.info.members.get(method.name) : undefined;
  const statements = member?.code && !seen.has(member) ? statementsOf(member.code.body) : [];
  const last = statements.at(-1);
  const result =
    last && statements.slice(0, -1).every(ts.isVariableStatement) && expressionOf(last);
  return !!member && !!result && isFreshKey(wrapper, result, seen.add(member));
}
