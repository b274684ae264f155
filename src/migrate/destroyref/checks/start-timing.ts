// Can a site subscribe at a time when DestroyRef would refuse it? Today such a subscription may
// still run, so migrating could lose a request. Every entry point that reaches the site is checked
// against the destroy phase and the time after it. One that is not known to be safe is an obstacle.
//   save() { this.http.post(url, data).pipe(takeUntil(this.destroy$)).subscribe(); }
//   ngOnDestroy() { this.destroy$.next(); this.save(); }  // starts-during-teardown

import ts from 'typescript';
import { angularDecorator, isService } from '../../../classes/angular';
import { enclosingClass } from '../../../classes/class-info';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { RXJS } from '../../../known/packages';
import { EntryPoint } from '../../../model/calls/call-edge';
import { type Effects, knownEffects, mergedEffects } from '../../../model/effects/effects';
import { doubtOf } from '../../../model/flow/answer';
import { Value } from '../../../model/flow/frame';
import { isFormCallback } from '../../../model/flow/parameters';
import { valuesOf } from '../../../model/flow/values';
import { usesValues } from '../../../model/leaks/ending-safety';
import { isApplicationWide, mayBeInEnvironment } from '../../../model/providers/provider-index';
import { nodeOfUpstream } from '../../../model/streams/completion';
import { Downstream } from '../../../model/streams/downstream';
import { interceptorsOf } from '../../../model/streams/interceptors';
import { hasTrait } from '../../../model/streams/operators';
import { packageCall } from '../../../model/streams/stream';
import { TriggeredCallbacks } from '../../../model/streams/triggered-callbacks';
import {
  type Upstream,
  joinedUpstreams,
  sourcesOf,
  stagesOf,
} from '../../../model/streams/upstream';
import { statementsOf, expressionOf } from '../../../syntax/nodes';
import { hasDestroyedFlag, toleratesLateSubscription } from '../../../workspace/angular-version';
import type { Migration } from '../../migration';
import { doubtsAt, type Obstacle } from '../../outcome';
import { callsOnDestroy, isInPlace, Resource, type Site } from '../resource';
import { factsOf, type SiteFacts } from '../site-facts';
import type { Teardown } from './teardown';

export function startObstacles(migration: Migration, site: Site, teardown: Teardown): Obstacle[] {
  const { instance, trigger, all, destroyPhase } = teardown;
  const facts = factsOf(migration, site);
  const entryPoints = startsOf(migration, site, teardown);
  const startsDuring = (effects: Effects): ts.Node[] =>
    entryPoints.flatMap(
      (each) => doubtOf(destroyPhase.mayRunDuring([each], { instance, effects })) ?? [],
    );
  const during = startsDuring(all);
  const [proven] = during.length ? startsDuring(knownEffects(all)) : [];
  if (proven) return [{ reason: 'starts-during-teardown', node: proven }];

  // A ReplaySubject already ends a late subscription at once, just as the operator will.
  const isRefusedToday =
    trigger.kind === 'always' &&
    toleratesLateStart(migration, instance) &&
    waitsForReplay(migration, facts);
  const late =
    isRefusedToday || isInPlace(site)
      ? []
      : entryPoints.flatMap((each) => doubtOf(destroyPhase.mayRunAfter([each], site.owner)) ?? []);

  // A base's constructor runs before the fields of the subclass, its DestroyRef and its flag, are set.
  const needsFields = callsOnDestroy(site) || (site.kind === 'operator' && site.waitsForValue);
  const early = needsFields ? startInABase(migration, site) : undefined;
  return [
    ...doubtsAt('starts-during-teardown', during),
    ...doubtsAt('may-start-after-destroy', late),
    ...(early ? [{ reason: 'starts-in-a-base' as const, node: early }] : []),
  ];
}

function startInABase(migration: Migration, site: Site): ts.Node | undefined {
  const bases = migration.graph.chainOf(site.owner).classes.slice(1);
  return factsOf(migration, site).starts.find(
    ({ kind, node }) =>
      kind === 'construction' && bases.some((base) => base === enclosingClass(node)),
  )?.node;
}

function startsOf(migration: Migration, site: Site, teardown: Teardown): EntryPoint[] {
  const { instance } = teardown;
  const livesOn = isApplicationWide(migration, instance.info);
  // A root service is destroyed with the application, so other classes call it while it is alive.
  return factsOf(migration, site).starts.filter(({ node, kind }) => {
    const owner = enclosingClass(node);
    if (kind === 'form-clean-up') return !onlyFeedsFormCallback(migration, site, teardown);
    if (!livesOn) return true;
    if (kind === 'teardown')
      return !!owner && (instance.includes(owner) || mayBeInEnvironment(migration, owner));
    return !!owner && instance.includes(owner) && kind !== 'unknown';
  });
}

function waitsForReplay(migration: Migration, { routes }: SiteFacts): boolean {
  const notifiers = routes.flatMap(({ operatorSteps: [first] }) =>
    first?.operator.name === 'takeUntil' ? joinedUpstreams(migration, first.operator) : [],
  );
  const remembers = (feed: Upstream): boolean => {
    const node = nodeOfUpstream(feed);
    return (
      ts.isNewExpression(node) &&
      !node.arguments?.[1] &&
      !!packageCall(migration.graph, node, RXJS, ['ReplaySubject'])
    );
  };
  return notifiers.length > 0 && notifiers.every(remembers);
}

/**
 * Whether a late site can be dropped: it only fetches data for fields that nothing reads any more.
 * This needs an Angular in which a late `takeUntilDestroyed` completes, and does not throw.
 */
export function onlyFetchesUnreadData(
  migration: Migration,
  site: Site,
  teardown: Teardown,
): boolean {
  const facts = factsOf(migration, site);
  const sources = sourcesOf(facts.feeds);
  if (callsOnDestroy(site) || !toleratesLateStart(migration, teardown.instance)) return false;
  // A request that only teardown sends, or whose response nobody takes, is sent for its effect.
  if (facts.starts.every(({ kind }) => kind === 'teardown' || kind === 'clean-up')) return false;
  if (!facts.routes.every((route) => usesValues(migration, route))) return false;
  // An interceptor of the workspace may act on each request, or on its response.
  if (sources.some((source) => interceptorsOf(migration, source).length)) return false;
  if (
    !sources.some(({ row }) => row?.isRead) ||
    !sources.every(({ row, kind }) => row?.isRead ?? kind === 'immediate')
  )
    return false;
  const reactions = allReactionsOf(facts);
  return !teardown.firstNoticeable(mergedEffects([facts.ending, facts.effectsOf(reactions)]));
}

/** Whether a site only feeds the callback of `registerOnChange`. A form that is destroyed registers a no-op. */
function onlyFeedsFormCallback(migration: Migration, site: Site, teardown: Teardown): boolean {
  const facts = factsOf(migration, site);
  if (callsOnDestroy(site) || !toleratesLateStart(migration, teardown.instance)) return false;
  if (
    !sourcesOf(facts.feeds).every(({ kind }) => ['subject', 'events', 'immediate'].includes(kind))
  )
    return false;
  const isFormsOwn = (value: Value): boolean => {
    const body = value.kind === 'function' ? statementsOf(value.node.body) : [];
    const call = body.length === 1 && body[0] ? expressionOf(body[0]) : undefined;
    return call && ts.isCallExpression(call) && call.arguments.every(ts.isIdentifier)
      ? valuesOf(migration, call.expression).every(({ node }) => isFormCallback(node))
      : isFormCallback(value.node);
  };
  const reactions = allReactionsOf(facts);
  reactions.runs.splice(0, Infinity, ...reactions.runs.filter((value) => !isFormsOwn(value)));
  return !teardown.firstNoticeable(mergedEffects([facts.ending, facts.effectsOf(reactions)]));
}

function allReactionsOf(facts: SiteFacts): TriggeredCallbacks {
  const everything = { next: true, error: true, complete: true };
  const reactions = facts.react(everything);
  for (const { operator } of stagesOf(facts.feeds)) reactions.through(operator, everything, false);
  // A failure that nobody handles is only logged.
  if (facts.routes.every(({ consumer }) => consumer.kind === 'subscribe'))
    reactions.surfaces = undefined;
  return reactions;
}

/**
 * Whether `destroyed ? identity : takeUntilDestroyed(…)` would let a late subscription run, as it
 * does today. The test is evaluated by `pipe`, so the subscription has to follow at once, and only
 * once.
 */
export function canStayUnguarded(
  migration: Migration,
  site: Site,
  { allowsLateStart }: Resource,
): boolean {
  const isOnTheSpot =
    site.kind === 'operator'
      ? !site.operand && !site.isBorrowed && !!site.stream?.subscribe
      : site.entries.every((entry) => entry.form === 'operator' && !entry.local);
  const subscribesOnce = ({ operatorSteps }: Downstream): boolean =>
    operatorSteps.every(({ operator }) => !!operator.traits && !hasTrait(operator, 'resubscribes'));
  return (
    !!allowsLateStart &&
    hasDestroyedFlag(migration.angular) &&
    isOnTheSpot &&
    !startInABase(migration, site) &&
    factsOf(migration, site).routes.every(subscribesOnce)
  );
}

function toleratesLateStart({ graph, angular }: Migration, { info }: InheritanceChain): boolean {
  return toleratesLateSubscription(
    angular,
    isService(angularDecorator(graph, info)) ? 'environment' : 'view',
  );
}
