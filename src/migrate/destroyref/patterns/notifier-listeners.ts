// Follows one read of a notifier, through constants, `asObservable()` and `take(1)`, to the code
// that waits for it. A use that may fire the notifier is an obstacle to all of its sites.
//   takeUntil(merge(this.closed$, this.destroy$))  // a site, which loses one operand
//   this.destroy$.subscribe(() => stop())          // a site, which becomes onDestroy
//   poll(this.destroy$)                            // a site, if poll only guards with it

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { ClassInfo, ownerOf } from '../../../classes/class-info';
import { memberAround, selfMemberName } from '../../../classes/self-uses';
import { RXJS } from '../../../known/packages';
import { mayFindNothing } from '../../../model/calls/runs-once';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import { isOnlyListenedTo } from '../../../model/streams/emit-sites';
import { packageCall } from '../../../model/streams/stream';
import {
  callTaking,
  hasBody,
  isInlineFunction,
  type MethodCall,
  methodCallOn,
  unwrap,
  withWrappers,
  findAll,
} from '../../../syntax/nodes';
import {
  constantNaming,
  declarationOf,
  referencesTo,
  throughConstants,
} from '../../../syntax/scope';
import type { Migration } from '../../migration';
import { blockedAt, type Contribution, type KeptSite, merged } from '../resource';
import { guardsInCallee } from './helper-guards';
import { operatorSites, selfAt, wrapsItsArgument } from './operator-sites';

/**
 * `view` yields the notifier. `isNotifier` says that the subject is certainly a destroy notifier,
 * so that a listener of any other form can stay while the `takeUntil` sites migrate.
 */
export function listenersOf(
  migration: Migration,
  view: ts.Node,
  self: string,
  isNotifier = false,
): Contribution {
  const { graph } = migration;
  const constant = constantNaming(view);
  if (constant) {
    const uses = referencesTo(constant).map((use) => listenersOf(migration, use, self, isNotifier));
    return merged([{ parts: [constant] }, ...uses]);
  }
  const method = methodCallOn(view);
  if (method && keepsFirstValue(graph, method))
    return listenersOf(migration, method.call, self, isNotifier);
  const subscriber =
    method?.name === 'subscribe' &&
    !mayFindNothing(migration, view) &&
    subscriberSite(method.call, self);
  if (subscriber) return { sites: [subscriber] };

  const call = callTaking(view);
  if (call && isTakeUntil(graph, call)) return operatorSites(migration, call, self);
  const operand = withWrappers(view) as ts.Expression;
  const isMerge = call && packageCall(graph, call, RXJS, ['merge']);
  return (
    (isMerge && !call.arguments.some(ts.isNumericLiteral)
      ? guardsOnMerge(migration, call, operand, self)
      : guardsInCallee(migration, view, self)) ??
    (isNotifier ? stayingListener(migration, view, ownerOf(view)) : undefined) ??
    escape(migration, view)
  );
}

function isTakeUntil(graph: ClassGraph, call: ts.CallExpression): boolean {
  return !!packageCall(graph, call, RXJS, ['takeUntil']) || wrapsItsArgument(graph, call);
}

/** `.asObservable()` and `.pipe(take(1))`. */
function keepsFirstValue(graph: ClassGraph, { name, call }: MethodCall): boolean {
  const takesOne = (operator: ts.Expression): boolean =>
    ts.isCallExpression(operator) &&
    !!packageCall(graph, operator, RXJS, ['take']) &&
    operator.arguments[0]?.getText() === '1';
  return name === 'asObservable' || (name === 'pipe' && call.arguments.every(takesOne));
}

/** `notifier.subscribe(() => …)` is a teardown function. */
function subscriberSite(node: ts.CallExpression, self: string): KeptSite | undefined {
  const [value, ...more] = node.arguments;
  if (!value || more.length || !ts.isExpressionStatement(node.parent)) return undefined;
  const owner = ownerOf(node);
  const code = throughConstants(value);
  const callback = isInlineFunction(code)
    ? code
    : (owner.members.get(selfMemberName(code) ?? '')?.initializer ??
      (ts.isIdentifier(code) ? declarationOf(code) : undefined));
  // The parameter of a function that is written in place can go, if nothing reads it.
  const isIdle = (parameter: ts.ParameterDeclaration): boolean =>
    parameter.parent === unwrap(value) &&
    ts.isIdentifier(parameter.name) &&
    !parameter.initializer &&
    !referencesTo(parameter).length;
  return callback &&
    hasBody(callback) &&
    callback.parameters.every(isIdle) &&
    !findAll(callback, ts.isIdentifier).some(({ text }) => text === 'arguments')
    ? { kind: 'kept', node, owner, self, entries: [{ form: 'callback', value }] }
    : undefined;
}

/** The sites of a `merge` that only `takeUntil` waits for, in place or under a name. */
function guardsOnMerge(
  migration: Migration,
  merge: ts.CallExpression,
  operand: ts.Expression,
  self: string,
): Contribution | undefined {
  const constant = constantNaming(merge);
  const member = memberAround(merge);
  const field = member?.initializer === merge ? hierarchyMemberOf(migration, member) : undefined;
  if (field && (field.nodes.length > 1 || field.otherUses().length)) return undefined;
  const uses = constant ? referencesTo(constant) : (field?.uses.map(({ node }) => node) ?? [merge]);
  const guards = uses.map(callTaking);
  if (
    !guards.every((call): call is ts.CallExpression => !!call && isTakeUntil(migration.graph, call))
  )
    return undefined;
  return merged([
    { parts: constant || field ? [operand] : [] },
    ...guards.map((call, at) =>
      operatorSites(migration, call, field && uses[at] ? selfAt(uses[at]) : self, { operand }),
    ),
  ]);
}

/** A use of a notifier that stays as it is, and cannot fire it. `owner` is the class that has to keep it. */
export function stayingListener(
  migration: Migration,
  view: ts.Node,
  owner: ClassInfo,
): Contribution | undefined {
  if (!ts.isExpression(view) || !isOnlyListenedTo(migration, view)) return undefined;
  const obstacle = { reason: 'notifier-escapes', node: withWrappers(view).parent } as const;
  const traits = { isBorrowed: true, isListener: true };
  return { sites: [{ kind: 'operator', node: view, owner, self: 'this', obstacle, ...traits }] };
}

/** A use that is not understood. A `takeUntil` around it is still a site, so that the skip is reported. */
function escape(migration: Migration, use: ts.Node): Contribution {
  const guard = ts.findAncestor(
    use,
    (node): node is ts.CallExpression =>
      ts.isCallExpression(node) && !!packageCall(migration.graph, node, RXJS, ['takeUntil']),
  );
  return merged([
    blockedAt(use.parent, 'notifier-escapes'),
    { sites: guard ? operatorSites(migration, guard, 'this').sites : [] },
  ]);
}
