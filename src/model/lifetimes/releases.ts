import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { selfMemberName } from '../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  calleeName,
  expressionOf,
  isBinary,
  isInlineFunction,
  isNullish,
  negated,
  statementsOf,
  stringValue,
  unwrap,
} from '../../classes/syntax';
import { RXJS } from '../../known/packages';
import { packageCall } from '../streams/stream';

const { SyntaxKind } = ts;

/** `lower` sets a flag to false, `reset` empties a field, and `dispose` is any other clean-up. */
export type ReleaseAction = 'emit' | 'complete' | 'unsubscribe' | 'dispose' | 'lower' | 'reset';

/** Something that teardown code does to one field, or to elements of it. */
export interface Release {
  readonly field: string;
  readonly action: ReleaseAction;
  readonly element?: number | 'each';
  /** The text of the call from the method's name on, such as `next(true)`. */
  readonly call?: string;
}

type Target = Pick<Release, 'field' | 'element'>;
type Item = { readonly variable: string; readonly field: string };

const METHOD_ACTIONS = new Map<string, ReleaseAction>([
  ['next', 'emit'],
  ['emit', 'emit'],
  ['complete', 'complete'],
  ['unsubscribe', 'unsubscribe'],
  ...['disconnect', 'destroy', 'dispose', 'close', 'abort', 'cancel'].map(
    (name) => [name, 'dispose'] as const,
  ),
]);
const TIMER_CANCELS = ['clearInterval', 'clearTimeout', 'cancelAnimationFrame'];

/**
 * What a statement releases, if releasing one field is all that it does. It sees through guards
 * that only ask whether there is anything to release, and through loops over the field.
 */
export function releasesIn(statement: ts.Node): Release[] | undefined {
  const releases = read(statement, undefined);
  return releases?.length && releases.every(({ field }) => field === releases[0]?.field)
    ? releases
    : undefined;
}

/** The whole releasing statement that a use of a field is part of. */
export function releaseAround(
  use: ts.Node,
): { statement: ts.Statement; releases: Release[] } | undefined {
  let found: ReturnType<typeof releaseAround>;
  for (let node = use; !ts.isClassElement(node) && node.parent; node = node.parent) {
    const isBody = ts.isBlock(node);
    const releases = ts.isStatement(node) && !isBody ? releasesIn(node) : undefined;
    if (releases) found = { statement: node as ts.Statement, releases };
  }
  return found;
}

function read(node: ts.Node, item: Item | undefined): Release[] | undefined {
  if (ts.isBlock(node)) return readAll(node.statements, item);
  if (ts.isIfStatement(node)) {
    return node.elseStatement
      ? undefined
      : guarded(node.expression, read(node.thenStatement, item), item);
  }
  if (ts.isIterationStatement(node, false)) return item ? undefined : readLoop(node);
  const expression = ts.isReturnStatement(node) && !item ? undefined : expressionOf(node);
  if (!expression) return undefined;
  if (isBinary(expression, SyntaxKind.AmpersandAmpersandToken)) {
    return guarded(expression.left, read(expression.right, item), item);
  }
  const release = readAssignment(expression) ?? readCall(expression, item);
  return release ? [release] : item ? undefined : readForEach(expression);
}

function readAll(nodes: readonly ts.Node[], item: Item | undefined): Release[] | undefined {
  const all = nodes.map((node) => read(node, item));
  return all.every((releases) => releases !== undefined) ? all.flat() : undefined;
}

function guarded(
  guard: ts.Expression,
  releases: Release[] | undefined,
  item: Item | undefined,
): Release[] | undefined {
  return releases?.every(({ field }) => field === guardedField(guard, item)) ? releases : undefined;
}

function readAssignment(expression: ts.Expression): Release | undefined {
  if (ts.isDeleteExpression(expression)) return resetOf(expression.expression);
  if (!isBinary(expression, SyntaxKind.EqualsToken)) return undefined;
  const value = unwrap(expression.right);
  const length = asAccess(expression.left);
  if (length?.name === 'length' && value.getText() === '0') return resetOf(length.receiver);
  if (isNullish(value) || isEmptyArray(value)) return resetOf(expression.left);
  const field = selfMemberName(expression.left);
  return field && value.kind === SyntaxKind.FalseKeyword ? { field, action: 'lower' } : undefined;
}

function resetOf(expression: ts.Expression): Release | undefined {
  const field = selfMemberName(expression);
  return field ? { field, action: 'reset' } : undefined;
}

function readCall(expression: ts.Expression, item: Item | undefined): Release | undefined {
  if (!ts.isCallExpression(expression)) return undefined;
  const [argument, ...more] = expression.arguments;
  const timer =
    argument && TIMER_CANCELS.includes(calleeName(expression) ?? '') && targetOf(argument, item);
  if (timer) return { ...timer, action: 'dispose' };
  const method = asMethodCall(expression);
  const action = method && METHOD_ACTIONS.get(method.name);
  const target = action && targetOf(method.receiver, item);
  return target && !more.length && (!argument || isInertValue(argument))
    ? { ...target, action, call: `${method.name}(${argument?.getText() ?? ''})` }
    : undefined;
}

function readForEach(expression: ts.Expression): Release[] | undefined {
  const method = asMethodCall(expression);
  const [argument] =
    method?.name === 'forEach' || method?.name === 'map' ? method.call.arguments : [];
  const callback = argument && unwrap(argument);
  const field = method && listedField(method.receiver);
  if (!field || !callback || !isInlineFunction(callback)) return undefined;
  return readAll(statementsOf(callback.body), {
    variable: callback.parameters[0]?.name.getText() ?? '',
    field,
  });
}

function readLoop(loop: ts.IterationStatement): Release[] | undefined {
  if (ts.isForOfStatement(loop) && ts.isVariableDeclarationList(loop.initializer)) {
    const field = listedField(loop.expression);
    const variable = loop.initializer.declarations[0]?.name.getText();
    return field && variable ? read(loop.statement, { variable, field }) : undefined;
  }
  if (ts.isWhileStatement(loop)) {
    const field = guardedField(loop.expression, undefined);
    const drained = /this\.[#\w$]+\.(pop|shift)\(\)/.exec(loop.statement.getText())?.[0];
    return field && drained?.startsWith(`this.${field}.`)
      ? read(loop.statement, { variable: drained, field })
      : undefined;
  }
  const header = loop.getText().replace(/\s+/g, '');
  const [, index, field] =
    /^for\((?:let|var)([\w$]+)=0;\1<this\.([#\w$]+)\.length;(?:\1\+\+|\+\+\1|\1\+=1)\)/.exec(
      header,
    ) ?? [];
  return field ? read(loop.statement, { variable: `this.${field}[${index}]`, field }) : undefined;
}

/** The field in `this.list`, `this.list ?? []` and `this.list.filter(Boolean)`. */
function listedField(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (isBinary(node, SyntaxKind.BarBarToken, SyntaxKind.QuestionQuestionToken)) {
    return isEmptyArray(unwrap(node.right)) ? listedField(node.left) : undefined;
  }
  const filter = asMethodCall(node);
  if (
    filter &&
    /^(splice\(0\)|slice\(\))$/.test(node.getText().slice(filter.receiver.getWidth() + 1))
  )
    return listedField(filter.receiver);
  const [test] = filter?.name === 'filter' ? filter.call.arguments : [];
  const field = filter && test && listedField(filter.receiver);
  if (!field) return selfMemberName(node);
  if (!ts.isArrowFunction(test) || ts.isBlock(test.body))
    return test.getText() === 'Boolean' ? field : undefined;
  return guardedField(test.body, { variable: test.parameters[0]?.name.getText() ?? '', field }) ===
    field
    ? field
    : undefined;
}

function targetOf(expression: ts.Expression, item: Item | undefined): Target | undefined {
  const node = unwrap(expression);
  if (item)
    return node.getText() === item.variable ? { field: item.field, element: 'each' } : undefined;
  if (ts.isElementAccessExpression(node) && ts.isNumericLiteral(node.argumentExpression)) {
    const list = selfMemberName(node.expression);
    return list ? { field: list, element: Number(node.argumentExpression.text) } : undefined;
  }
  const field = selfMemberName(node);
  return field ? { field } : undefined;
}

/** The field for which a condition means "there is something to release". */
function guardedField(condition: ts.Expression, item: Item | undefined): string | undefined {
  const node = unwrap(condition);
  const operand = negated(node);
  if (operand) {
    const doubly = negated(operand);
    const state = asAccess(operand);
    const isEnded = state?.name === 'closed' || state?.name === 'isStopped';
    return doubly
      ? guardedField(doubly, item)
      : isEnded
        ? targetOf(state.receiver, item)?.field
        : undefined;
  }
  if (!ts.isBinaryExpression(node)) {
    const part = asAccess(node);
    return targetOf(
      part?.name === 'length' || part?.name === 'unsubscribe' ? part.receiver : node,
      item,
    )?.field;
  }
  const left = unwrap(node.left);
  const field = guardedField(ts.isTypeOfExpression(left) ? left.expression : left, item);
  const isAbsence =
    isNullish(node.right) ||
    node.right.getText() === '0' ||
    stringValue(node.right) === 'undefined';
  switch (node.operatorToken.kind) {
    case SyntaxKind.AmpersandAmpersandToken:
      return field === guardedField(node.right, item) ? field : undefined;
    case SyntaxKind.ExclamationEqualsToken:
    case SyntaxKind.ExclamationEqualsEqualsToken:
    case SyntaxKind.GreaterThanToken:
      return isAbsence ? field : undefined;
    case SyntaxKind.EqualsEqualsEqualsToken:
      return stringValue(node.right) === 'function' ? field : undefined;
    case SyntaxKind.InstanceOfKeyword:
      return node.right.getText() === 'Subscription' ? field : undefined;
    default:
      return undefined;
  }
}

/** Whether a value holds no subscription yet. */
export function isEmptyHolder(graph: ClassGraph, expression: ts.Expression): boolean {
  const value = unwrap(expression);
  const isEmptyBag =
    ts.isNewExpression(value) &&
    !value.arguments?.length &&
    !!(
      packageCall(graph, value, RXJS, ['Subscription']) ??
      packageCall(graph, value, 'subsink', ['SubSink'])
    );
  return (
    isNullish(value) ||
    isEmptyArray(value) ||
    isEmptyBag ||
    value.getText() === 'Subscription.EMPTY'
  );
}

function isEmptyArray(node: ts.Expression): boolean {
  if (ts.isArrayLiteralExpression(node)) return node.elements.length === 0;
  return (
    (ts.isNewExpression(node) || ts.isCallExpression(node)) &&
    calleeName(node) === 'Array' &&
    !node.arguments?.length
  );
}

/** A value whose evaluation does nothing. */
function isInertValue(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  return (
    isNullish(node) ||
    ts.isToken(node) ||
    ts.isLiteralExpression(node) ||
    (ts.isObjectLiteralExpression(node) && !node.properties.length)
  );
}
