import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { isSelf, selfMemberName } from '../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  findAll,
  isBinary,
  isInlineFunction,
  isNumber,
  type MethodCall,
  nameText,
  soleResult,
  unwrap,
} from '../../syntax/nodes';
import { declarationOf, isGlobal, isReferenceTo } from '../../syntax/scope';
import { isIncrement } from '../../syntax/writes';
import { emptyContainer } from './containers';
import { truthWhileLive } from './release-conditions';

// Works out which field, or which of its elements, an expression in teardown code stands for. In
// `for (const sub of this.subs)`, `sub` is each element of `subs`.

/** A field of the instance, or elements of it, as teardown code names it. */
export interface ReleaseTarget {
  readonly field: string;
  readonly element?: number | 'each';
  /** It is not the element but its key or index. */
  readonly isKey?: boolean;
  /** The expression that names the field. */
  readonly source: ts.Node;
}

/** What loop variables and the parameters of helpers stand for. A list is an array literal's. */
export type TargetBindings = ReadonlyMap<ts.Node, ReleaseTarget | readonly ReleaseTarget[]>;

export function isSameTarget(a: ReleaseTarget | undefined, b: ReleaseTarget): boolean {
  return a?.field === b.field && a.element === b.element && !a.isKey === !b.isKey;
}

/** The member behind a constant that is declared as `= this.name` or as `{ name } = this`. */
function memberBehind(declaration: ts.Node | undefined): string | undefined {
  if (!declaration || !(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const))
    return undefined;
  if (ts.isVariableDeclaration(declaration))
    return declaration.initializer && selfMemberName(declaration.initializer);
  if (!ts.isBindingElement(declaration) || declaration.dotDotDotToken) return undefined;
  const { initializer } = declaration.parent.parent;
  return initializer && isSelf(initializer)
    ? nameText(declaration.propertyName ?? declaration.name)
    : undefined;
}

export function releaseTargetOf(
  expression: ts.Expression,
  bindings: TargetBindings,
): ReleaseTarget | undefined {
  const source = unwrap(expression);
  const declaration = ts.isIdentifier(source) ? declarationOf(source) : undefined;
  const bound = declaration && bindings.get(declaration);
  if (bound) return 'field' in bound ? bound : undefined;
  const field = selfMemberName(source) ?? memberBehind(declaration);
  if (field) return { field, source };

  const method = asMethodCall(source);
  if (method?.name === 'pop' || method?.name === 'shift') return drained(method, bindings);
  const [holder, key] = ts.isElementAccessExpression(source)
    ? [source.expression, source.argumentExpression]
    : method?.name === 'get'
      ? [method.receiver, method.call.arguments[0]]
      : [];
  return holder && key && elementAt(holder, key, bindings);
}

/** The elements that `holder[key]` stands for. */
export function elementAt(
  holder: ts.Expression,
  key: ts.Expression,
  bindings: TargetBindings,
): ReleaseTarget | undefined {
  const list = wholeField(holder, bindings);
  if (!list) return undefined;
  if (ts.isNumericLiteral(key)) return { ...list, element: Number(key.text) };
  const index = releaseTargetOf(key, bindings);
  return index?.isKey && index.field === list.field ? { ...list, element: 'each' } : undefined;
}

/**
 * `pop()` or `shift()` stands for each element, if it is the call with which a loop drains the
 * list.
 */
function drained({ call }: MethodCall, bindings: TargetBindings): ReleaseTarget | undefined {
  const bound = bindings.get(call);
  return bound && 'field' in bound ? bound : undefined;
}

function wholeField(
  expression: ts.Expression,
  bindings: TargetBindings,
): ReleaseTarget | undefined {
  const target = releaseTargetOf(expression, bindings);
  return target?.element === undefined && !target?.isKey ? target : undefined;
}

/**
 * The items of a loop over an expression. A filter is accepted only if every live item passes it.
 */
export function loopTargetsOf(
  graph: ClassGraph,
  expression: ts.Expression,
  bindings: TargetBindings,
): readonly ReleaseTarget[] | undefined {
  const node = unwrap(expression);
  const items = (part: ts.Expression): readonly ReleaseTarget[] | undefined =>
    loopTargetsOf(graph, part, bindings);
  const declaration = ts.isIdentifier(node) ? declarationOf(node) : undefined;
  const bound = declaration && bindings.get(declaration);
  if (bound && !('field' in bound)) return bound;
  const list = wholeField(node, bindings);
  if (list) return [{ ...list, element: 'each' }];
  if (ts.isArrayLiteralExpression(node)) return listedTargets(graph, node.elements, bindings);
  if (isBinary(node, ts.SyntaxKind.BarBarToken, ts.SyntaxKind.QuestionQuestionToken))
    return emptyContainer(graph, node.right) && items(node.left);

  const method = asMethodCall(node);
  if (!method) return undefined;
  const { name, receiver } = method;
  const [argument, ...more] = method.call.arguments;
  const isStatic = isGlobal(receiver, name === 'from' ? 'Array' : 'Object');
  const holder = isStatic ? argument : receiver;
  if (!holder || more.length) return undefined;
  if (name === 'keys') return keysOf(holder, bindings);
  if (name === 'values' || (name === 'from' && isStatic)) return items(holder);
  if (name === 'reverse' || name === 'toReversed') return items(receiver);
  if (name === 'slice' || name === 'splice')
    return (argument ? isNumber(argument, 0) : name === 'slice') ? items(receiver) : undefined;
  return name === 'filter' && argument && passesLiveItems(graph, argument)
    ? items(receiver)
    : undefined;
}

function keysOf(holder: ts.Expression, bindings: TargetBindings): ReleaseTarget[] | undefined {
  const list = wholeField(holder, bindings);
  return list && [{ ...list, isKey: true }];
}

/** The elements of an array literal, or the arguments of a call. */
export function listedTargets(
  graph: ClassGraph,
  elements: readonly ts.Expression[],
  bindings: TargetBindings,
): ReleaseTarget[] | undefined {
  const all = elements.map((element) =>
    ts.isSpreadElement(element)
      ? loopTargetsOf(graph, element.expression, bindings)
      : releaseTargetOf(element, bindings),
  );
  return all.every((targets) => targets !== undefined) ? all.flat() : undefined;
}

function passesLiveItems(graph: ClassGraph, predicate: ts.Expression): boolean {
  if (isGlobal(predicate, 'Boolean')) return true;
  const node = unwrap(predicate);
  const code = isInlineFunction(node) ? node : graph.functionNamedBy(node);
  const test = code && soleResult(code);
  const isItem = (part: ts.Expression): boolean => isReferenceTo(part, code?.parameters[0]);
  return !!test && truthWhileLive(graph, test, 'object', isItem) === true;
}

/** What a loop binds in each round, and to what. */
export interface Iteration {
  readonly variable?: ts.Node;
  readonly items?: readonly ReleaseTarget[];
}

/** `for … of`, `for … in`, and `for (let index = 0; index < list.length; index++)`. */
export function iteratedBy(
  graph: ClassGraph,
  loop: ts.IterationStatement,
  bindings: TargetBindings,
): Iteration {
  const list = 'initializer' in loop ? (loop.initializer as ts.Node | undefined) : undefined;
  const [variable, ...more] = list && ts.isVariableDeclarationList(list) ? list.declarations : [];
  if (!variable || more.length) return {};
  if (ts.isForOfStatement(loop))
    return { variable, items: loopTargetsOf(graph, loop.expression, bindings) };
  if (ts.isForInStatement(loop)) return { variable, items: keysOf(loop.expression, bindings) };
  if (!ts.isForStatement(loop) || !loop.condition || !loop.incrementor) return {};
  const { condition, incrementor } = loop;
  const isIndex = (node: ts.Node): boolean => isReferenceTo(node, variable);
  const countsUp = isBinary(incrementor, ts.SyntaxKind.PlusEqualsToken)
    ? isIndex(incrementor.left) && isNumber(incrementor.right, 1)
    : isIncrement(incrementor) && isIndex(incrementor.operand);
  const limit =
    isBinary(condition, ts.SyntaxKind.LessThanToken) && isIndex(condition.left)
      ? asAccess(condition.right)
      : undefined;
  return countsUp && isNumber(variable.initializer, 0) && limit?.name === 'length'
    ? { variable, items: keysOf(limit.receiver, bindings) }
    : {};
}

/** A loop that takes one element off a list in each round, for as long as there is one. */
export function drainedBy(
  graph: ClassGraph,
  loop: ts.WhileStatement,
  bindings: TargetBindings,
): Iteration {
  const [taking, ...more] = findAll(loop.statement, ts.isCallExpression)
    .flatMap((call) => asMethodCall(call) ?? [])
    .filter(({ name }) => name === 'pop' || name === 'shift');
  const list = taking && !more.length ? wholeField(taking.receiver, bindings) : undefined;
  const isList = (node: ts.Expression): boolean =>
    !!list && isSameTarget(releaseTargetOf(node, bindings), list);
  return list && truthWhileLive(graph, loop.expression, 'array', isList)
    ? { variable: taking?.call, items: [{ ...list, element: 'each' }] }
    : {};
}
