import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import { selfMemberName, usesOf } from '../../classes/self-uses';
import { RXJS } from '../../known/packages';
import { importBehind } from '../../syntax/imports';
import {
  asAccess,
  assignmentTo,
  expressionOf,
  type FunctionWithBody,
  isAliasOfSelf,
  isBinary,
  isNullish,
  negated,
  statementsOf,
  unwrap,
} from '../../syntax/nodes';
import { isGlobal } from '../../syntax/scope';
import { fileOf } from '../../workspace/text-file';
import { packageCall } from '../streams/stream';

// Recognises the containers that subscriptions are collected in, by the expression that creates
// one: an array, set, map, record, Subscription or SubSink, or a class that wraps one of these.

export type SubscriptionContainer =
  | { readonly kind: 'array' | 'set' | 'map' | 'record' | 'subscription' | 'sink' }
  /** A class of the workspace that wraps the one container in its field `store`. */
  | WrapperContainer;

export interface WrapperContainer {
  readonly kind: 'wrapper';
  readonly info: ClassInfo;
  readonly store: Member;
  readonly closedFlag?: Member;
}

/** The container that an expression makes, with nothing in it. */
export function emptyContainer(
  graph: ClassGraph,
  expression: ts.Expression,
): SubscriptionContainer | undefined {
  const node = unwrap(expression);
  const plain = plainContainer(graph, node);
  if (plain || !ts.isNewExpression(node) || node.arguments?.length) return plain;
  // A package's class is no wrapper, and finding it would parse the package.
  const imported = importBehind(node.expression);
  if (imported && graph.workspace.isPackage(imported.specifier, fileOf(node))) return undefined;
  const info = graph.classNamedBy(node.expression)?.info;
  if (!info?.isOwn || info.extendsClause || info.constructorNode?.body.statements.length)
    return undefined;
  const fields = [...info.members.values()].filter(
    ({ kind, code, initializer }) =>
      kind === 'field' && !code && !(initializer && ts.isLiteralExpression(initializer)),
  );
  const closedFlag = fields.find(isClosedFlag);
  const [store, ...more] = fields.filter((field) => field !== closedFlag);
  return store?.initializer && !more.length && plainContainer(graph, store.initializer)
    ? { kind: 'wrapper', info, store, closedFlag }
    : undefined;
}

function plainContainer(graph: ClassGraph, node: ts.Expression): SubscriptionContainer | undefined {
  if (ts.isArrayLiteralExpression(node))
    return node.elements.length ? undefined : { kind: 'array' };
  if (ts.isObjectLiteralExpression(node))
    return node.properties.length ? undefined : { kind: 'record' };
  if (!ts.isNewExpression(node) && !ts.isCallExpression(node)) return undefined;
  if (node.arguments?.some((argument) => !isNullish(argument))) return undefined;
  if (isGlobal(node.expression, 'Array'))
    return node.arguments?.length ? undefined : { kind: 'array' };
  if (isGlobal(node.expression, 'Set')) return { kind: 'set' };
  if (isGlobal(node.expression, 'Map')) return { kind: 'map' };
  if (packageCall(graph, node, RXJS, ['Subscription'])) return { kind: 'subscription' };
  return packageCall(graph, node, 'subsink', ['SubSink']) && { kind: 'sink' };
}

/** The container that the class around `place` first gives to one of its fields. */
export function containerIn(
  graph: ClassGraph,
  place: ts.Node,
  field: string,
): SubscriptionContainer | undefined {
  const owner = enclosingClass(place);
  const member = owner && graph.chainOf(owner).find(field)?.member;
  const value =
    member?.initializer ??
    (member &&
      usesOf(member.owner, field).flatMap(({ node }) => assignmentTo(node) ?? [])[0]?.right);
  return value && emptyContainer(graph, value);
}

/** Whether a value holds no subscription yet. */
export function holdsNoSubscription(graph: ClassGraph, expression: ts.Expression): boolean {
  const constant = asAccess(expression);
  return (
    isNullish(expression) ||
    !!emptyContainer(graph, expression) ||
    (constant?.name === 'EMPTY' && !!graph.packageExport(constant.receiver, RXJS, ['Subscription']))
  );
}

/** A container class may keep such a flag, to end at once what is added after it was emptied. */
function isClosedFlag({ initializer }: Member): boolean {
  return initializer?.kind === ts.SyntaxKind.FalseKeyword;
}

/**
 * The statements that a container's method runs while `flag` is false. With `mayRaise`, the one
 * that sets it to true is left out.
 */
export function statementsWhileOpen(
  code: FunctionWithBody,
  flag: Member | undefined,
  mayRaise = false,
): readonly (ts.Statement | ts.Expression)[] {
  const isFlag = (node: ts.Expression | undefined): boolean =>
    !!node && !!flag && selfMemberName(unwrap(node)) === flag.name;
  let isDown = true;
  const taken = (body: ts.Statement | ts.ConciseBody): (ts.Statement | ts.Expression)[] =>
    statementsOf(body).flatMap((statement) => {
      if (isAliasOfSelf(statement)) return [];
      const write = expressionOf(statement);
      if (mayRaise && write && isBinary(write, ts.SyntaxKind.EqualsToken) && isFlag(write.left)) {
        isDown = false;
        return write.right.kind === ts.SyntaxKind.TrueKeyword ? [] : [statement];
      }
      if (!isDown || !ts.isIfStatement(statement)) return [statement];
      const { expression, thenStatement, elseStatement } = statement;
      if (isFlag(negated(expression))) return taken(thenStatement);
      if (!isFlag(expression)) return [statement];
      return elseStatement ? taken(elseStatement) : [];
    });
  return taken(code.body);
}
