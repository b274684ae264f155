import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { ClassInfo } from '../../../classes/class-info';
import { SUBSCRIPTION_MEMBERS } from '../../../known/container-methods';
import { RXJS } from '../../../known/packages';
import { calleesOf, libraryNameOf } from '../../../model/references/targets';
import { subscribedStream } from '../../../model/streams/stream';
import {
  FunctionWithBody,
  isInlineFunction,
  resultsOf,
  statementsOf,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import { throughConstants } from '../../../syntax/scope';
import type { Migration } from '../../migration';

/** Whether a value is never null or undefined. Containers accept those, so its declared type may be wrong. */
export function isAlwaysDefined(
  migration: Migration,
  value: ts.Expression,
  seen = new Set<ts.Node>(),
): boolean {
  const node = throughConstants(value);
  if (ts.isOptionalChain(node) || seen.has(node)) return false;
  if (ts.isNewExpression(node) || isInlineFunction(node) || subscribedStream(node)) return true;
  if (!ts.isCallExpression(node)) return false;
  const alwaysGivesOne = (code: FunctionWithBody): boolean =>
    statementsOf(code.body)
      .slice(-1)
      .some((last) => ts.isReturnStatement(last) || last === code.body) &&
    resultsOf(code).every(
      (result) => result && isAlwaysDefined(migration, result, new Set(seen).add(node)),
    );
  return (
    calleesOf(migration, node)?.every(alwaysGivesOne) ??
    (!!libraryNameOf(migration, node.expression) && !migration.resolver.mayBeMissing(node))
  );
}

export const SUBSCRIPTION_TYPES = ['Subscription', 'Subscriber'];
export const UNSUBSCRIBABLE_TYPES = ['OutputRefSubscription', 'SubscriptionLike', 'Unsubscribable'];

/** An application may have a `Subscription` of its own, such as a customer's. */
export function hasLibraryType(
  { resolver }: Migration,
  value: ts.Node,
  names: readonly string[],
): boolean {
  return (
    names.includes(resolver.typeName(value) ?? '') &&
    resolver.hasMember(value, 'unsubscribe') &&
    !resolver.classesOf(value)?.length
  );
}

/** Whether nothing rules out that a value is a subscription, or a list of them. */
export function mayBeSubscription(migration: Migration, value: ts.Node): boolean {
  const { resolver } = migration;
  const node = ts.isExpression(value) ? unwrap(value) : value;
  if (ts.isObjectLiteralExpression(node) || ts.isLiteralExpression(node) || isInlineFunction(node))
    return false;
  if (ts.isSpreadElement(withWrappers(value).parent) || resolver.isUntyped(node)) return true;
  const classes = resolver.classesOf(node);
  if (classes?.length) return classes.some((info) => extendsSubscription(migration.graph, info));
  if (resolver.isCallable(node)) return false;
  if (resolver.asksForOthers(node, SUBSCRIPTION_MEMBERS)) return false;
  return resolver
    .shapeOf(node)
    .some(
      (shape) =>
        shape.every((name) => SUBSCRIPTION_MEMBERS.includes(name)) ||
        (shape.includes('unsubscribe') && !shape.includes('pipe')),
    );
}

function extendsSubscription(graph: ClassGraph, info: ClassInfo): boolean {
  const base = graph.chainOf(info).classes.findLast(({ isOwn }) => isOwn)?.baseExpression;
  return !!base && !!graph.packageExport(base, RXJS, SUBSCRIPTION_TYPES);
}
