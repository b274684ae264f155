// Decides how each value that a container keeps would be rewritten. The operator is preferred, but
// unlike `unsubscribe()` it completes the stream, so it is used only where no observer handles
// completion. A value that is not known to be a subscription or a function is not migrated.
//   subs.add(a$.subscribe(next))          // operator: a$.pipe(takeUntilDestroyed(ref)).subscribe(next)
//   subs.add(a$.subscribe({ complete }))  // held: ref.onDestroy(() => subscription.unsubscribe())
//   subs.add(() => stop())                // callback: ref.onDestroy(() => stop())

import ts from 'typescript';
import { ownerOf } from '../../../classes/class-info';
import { selfMemberName } from '../../../classes/self-uses';
import { valuesOf } from '../../../model/flow/values';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { calleesOf } from '../../../model/references/targets';
import { timingOf } from '../../../model/streams/callbacks';
import { type Stream, subscribedStream } from '../../../model/streams/stream';
import { holdsNoSubscription } from '../../../model/teardown/containers';
import { subjectKindsOf } from '../../../model/teardown/notifiers';
import {
  calleeName,
  decoratorsOf,
  findImmediate,
  hasModifier,
  isInlineFunction,
  methodCallOn,
  nameText,
  statementsOf,
  unwrap,
} from '../../../syntax/nodes';
import { declarationOf, referencesTo } from '../../../syntax/scope';
import { firstResult } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import type { ContainerEntry, KeptSite } from '../resource';
import { movableFields } from './field-order';
import { mockWithoutPipe } from './spec-mocks';
import {
  isAlwaysDefined,
  hasLibraryType,
  SUBSCRIPTION_TYPES,
  UNSUBSCRIBABLE_TYPES,
} from './subscription-types';

export interface KeptValues {
  readonly node: KeptSite['node'];
  readonly values: readonly ts.Expression[];
  readonly self: string;
  /**
   * What the container can end. `both`: subscriptions and functions. `unsubscribables`: whatever
   * has `unsubscribe`.
   */
  readonly accepts: 'subscriptions' | 'unsubscribables' | 'functions' | 'both';
}

export function keptSite(migration: Migration, kept: KeptValues): KeptSite {
  const { node, self } = kept;
  const values = kept.values.filter((value) => !holdsNoSubscription(migration.graph, value));
  const read = values.map((value) => entryOf(migration, value, kept));
  const entries = values.map((value, at) => read[at] ?? heldEntry(migration, value));
  const site = { kind: 'kept' as const, node, owner: ownerOf(node), self, entries };
  const odd = values[read.indexOf(undefined)];
  if (odd) return { ...site, obstacle: { reason: 'value-not-known', node: odd } };

  const mock = firstResult(entries, (entry) =>
    entry.form === 'operator' ? mockWithoutPipe(migration, site.owner, entry.stream) : undefined,
  );
  if (mock) return { ...site, obstacle: { reason: 'mocked-without-pipe', node: mock } };

  if (ts.isPropertyDeclaration(node)) {
    const canStay = entries.every(({ form }) => form === 'operator');
    return canStay || movableFields(migration, site.owner, new Set([node])).size
      ? site
      : { ...site, obstacle: { reason: 'field-order', node } };
  }
  const isOneExpression =
    entries.length === 1 &&
    entries.every(
      (entry) => entry.form === 'callback' || (entry.form === 'operator' && !entry.local),
    );
  const isResultUnused =
    ts.isExpressionStatement(node.parent) ||
    (isOneExpression && isBodyOfVoidCallback(migration, node));
  return isResultUnused
    ? site
    : { ...site, obstacle: { reason: 'subscription-read', node: node.parent } };
}

/** What is `add`ed to a subscription also ends when its stream completes, so the `add` calls are kept. */
export function extendedSite(
  migration: Migration,
  site: KeptSite,
  extensions: readonly ts.Node[],
): KeptSite {
  const values = [
    ...site.entries.map(({ value }) => value),
    ...extensions.flatMap((use) => methodCallOn(use)?.call.arguments ?? []),
  ];
  return { ...site, entries: values.map((value) => heldEntry(migration, value)), extensions };
}

/** An entry that gets no operator. */
export function heldEntry(migration: Migration, given: ts.Expression): ContainerEntry {
  const value = ts.isSpreadElement(given) ? given.expression : given;
  const node = unwrap(value);
  if (isInlineFunction(node)) return { form: 'callback', value };
  return { form: 'held', value, mayBeMissing: !isAlwaysDefined(migration, node) };
}

function isBodyOfVoidCallback(migration: Migration, { parent }: ts.Node): boolean {
  if (!ts.isArrowFunction(parent)) return false;
  const callee = (ts.isCallExpression(parent.parent) && calleeName(parent.parent)) || '';
  return (
    ['forEach', 'subscribe', 'tap'].includes(callee) ||
    (timingOf(migration, parent)?.when === 'later' && callee.startsWith('set'))
  );
}

function entryOf(
  migration: Migration,
  value: ts.Expression,
  { node: addition, accepts, self }: KeptValues,
): ContainerEntry | undefined {
  const { resolver } = migration;
  const node = unwrap(value);
  if (ts.isSpreadElement(node)) return undefined;
  if (isInlineFunction(node) || resolver.isCallable(node)) {
    // A missing function would throw when DestroyRef calls it.
    const isThere = ts.isCallExpression(node)
      ? isAlwaysDefined(migration, node)
      : !resolver.mayBeMissing(node);
    return isThere && (accepts === 'functions' || accepts === 'both')
      ? { form: 'callback', value }
      : undefined;
  }
  if (accepts === 'functions') return undefined;

  const local = localPassedTo(addition, node);
  const returned =
    self === 'this' && !ts.isPropertyDeclaration(addition)
      ? soleReturnFor(migration, node)
      : undefined;
  const stream = subscribedStream(returned?.expression ?? local?.initializer ?? node);
  if (stream && takesOperator(migration, stream))
    return { form: 'operator', value, stream, local, returned };
  const isKnown =
    hasLibraryType(migration, node, SUBSCRIPTION_TYPES) ||
    (accepts !== 'subscriptions' && hasLibraryType(migration, node, UNSUBSCRIBABLE_TYPES)) ||
    (accepts === 'unsubscribables' && !!stream && resolver.isUntyped(node));
  return isKnown ? heldEntry(migration, value) : undefined;
}

/** For the only call of a private method, the `return` that it ends with, if it has no other. */
function soleReturnFor(migration: Migration, node: ts.Node): ts.ReturnStatement | undefined {
  const name = ts.isCallExpression(node) ? selfMemberName(node.expression) : undefined;
  const member = ownerOf(node).members.get(name ?? '');
  const code = member?.kind === 'method' && member.visibility === 'private' && member.code;
  if (!code || code.asteriskToken || hasModifier(code, ts.SyntaxKind.AsyncKeyword))
    return undefined;
  const [only] = findImmediate(code.body, ts.isReturnStatement);
  const isLast = only === statementsOf(code.body).at(-1) && !decoratorsOf(code).length;
  if (!isLast || !only?.expression || !ts.isCallExpression(only.expression)) return undefined;
  const hierarchy = hierarchyMemberOf(migration, member);
  const isOnlyUse = hierarchy.uses.length === 1 && member.nodes.length === 1;
  return isOnlyUse && !hierarchy.otherUses().length ? only : undefined;
}

/** The variable that a value names, if it exists only to carry a subscription to `addition`. */
function localPassedTo(addition: ts.Node, value: ts.Node): ts.VariableDeclaration | undefined {
  const variable = ts.isIdentifier(value) ? declarationOf(value) : undefined;
  if (!variable || !ts.isVariableDeclaration(variable)) return undefined;
  const list = variable.parent;
  if (!ts.isVariableDeclarationList(list) || list.declarations.length > 1) return undefined;
  const block = list.parent.parent;
  if (!ts.isBlock(block) || addition.parent.parent !== block) return undefined;
  const interrupts = (node: ts.Node): node is ts.Node =>
    ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node) || ts.isAwaitExpression(node);
  const isInterrupted = block.statements
    .filter(({ pos }) => pos > list.parent.pos && pos < addition.parent.pos)
    .some((statement) => findImmediate(statement, interrupts).length);
  return isInterrupted || referencesTo(variable).length > 1 ? undefined : variable;
}

/** Whether adding the operator to a stream is the same as unsubscribing from it. */
function takesOperator(
  migration: Migration,
  { source, subscribe, observable, operators }: Stream,
): boolean {
  const { resolver } = migration;
  if (mayBeAsynchronous(migration, source)) return false;
  if (subscribe?.arguments.some(ts.isSpreadElement)) return false;
  // A class of the workspace may override `subscribe`, which a pipe would bypass.
  if (subscribe && calleesOf(migration, subscribe)) return false;
  const [first, , onComplete] = subscribe?.arguments ?? [];
  const observer = first && unwrap(first);
  const ignoresCompletion =
    !observer ||
    isInlineFunction(observer) ||
    (ts.isObjectLiteralExpression(observer)
      ? observer.properties.every(({ name }) => ['next', 'error'].includes(nameText(name) ?? ''))
      : resolver.isCallable(observer));
  return (
    !onComplete &&
    ignoresCompletion &&
    (operators.length > 0 || resolver.hasMember(observable, 'pipe'))
  );
}

/** A pipe would drop the values that an asynchronous emitter has yet to deliver. */
function mayBeAsynchronous(migration: Migration, source: ts.Expression): boolean {
  return valuesOf(migration, source).some(
    ({ node }) =>
      ts.isNewExpression(node) && subjectKindsOf(migration.graph, node).includes('delayed'),
  );
}
