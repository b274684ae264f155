// Could anything notice that DestroyRef ends a site's streams at a different time? Usually that is
// later than today, after all hooks, so the code in between must not make them emit, and what runs
// as they end must not depend on the order. For a leak or a `takeWhile` it is sooner, so no work
// may be cancelled. An effect that is not known counts as noticeable.
//   ngOnInit() { this.form$.pipe(takeUntil(this.destroy$)).subscribe(save); }
//   ngOnDestroy() { this.destroy$.next(); this.form$.next(null); }  // would now save: code-after-notifier

import ts from 'typescript';
import type { InheritanceChain } from '../../../classes/inheritance-chain';
import { referencesToClass } from '../../../classes/references';
import { PASSES_EVERY_VALUE } from '../../../known/operators';
import { run } from '../../../model/effects/actions';
import {
  doesAnything,
  type Effects,
  knownEffects,
  linesWith,
  NO_EFFECTS,
} from '../../../model/effects/effects';
import { anyOf, doubtOf } from '../../../model/flow/answer';
import { valuesOf } from '../../../model/flow/values';
import {
  harmOfEnding,
  outlivingOperator,
  type EndingHarm,
} from '../../../model/leaks/ending-safety';
import { retentionOf } from '../../../model/leaks/retention';
import { nodeOfUpstream } from '../../../model/streams/completion';
import { Downstream } from '../../../model/streams/downstream';
import { hasTrait, Operator } from '../../../model/streams/operators';
import { TriggeredCallbacks } from '../../../model/streams/triggered-callbacks';
import { upstreamParts, sourcesOf, stagesOf, type Upstream } from '../../../model/streams/upstream';
import { failuresOf } from '../../../model/teardown/failures';
import { findAll } from '../../../syntax/nodes';
import { firstResult } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { doubtsAt, type Obstacle } from '../../outcome';
import type { Site } from '../resource';
import { factsOf, type SiteFacts } from '../site-facts';
import type { Teardown } from './teardown';

export function endObstacles(migration: Migration, site: Site, teardown: Teardown): Obstacle[] {
  const facts = factsOf(migration, site);
  const { kind } = teardown.trigger;
  const waits = site.kind === 'operator' && site.waitsForValue;
  return [
    endlessRepeat(facts),
    ...failingCallback(migration, facts, teardown),
    kind === 'never' ? harmOfEndingALeak(migration, facts, teardown) : waits && cutOff(facts),
    completionRace(facts, teardown),
    ...(kind === 'always'
      ? [
          emissionInBetween(migration, facts, teardown),
          changedOrder(facts, teardown),
          ...failingTeardown(migration, facts, teardown),
        ]
      : []),
  ].filter((obstacle) => !!obstacle);
}

/** A `repeat` after the guard would resubscribe forever, since each new subscription completes at once. */
function endlessRepeat({ routes }: SiteFacts): Obstacle | undefined {
  const repeat = routes
    .flatMap(({ operatorSteps }) => operatorSteps)
    .find(({ operator }) => hasTrait(operator, 'resubscribes') && hasTrait(operator, 'continues'));
  return repeat && { reason: 'starts-during-teardown', node: repeat.operator.node };
}

/** If a teardown function throws, RxJS still runs the others, and DestroyRef does not. */
function failingCallback(
  migration: Migration,
  { site }: SiteFacts,
  { instance }: Teardown,
): Obstacle[] {
  const callbacks = (site.kind === 'kept' ? site.entries : [])
    .filter(({ form }) => form === 'callback')
    .flatMap(({ value }) => valuesOf(migration, value).map(run));
  const failures = failuresOf(migration, instance, callbacks);
  return doubtsAt(
    'teardown-may-throw',
    failures.flatMap(({ node, isOnlyEarly }) => (isOnlyEarly ? [] : node)),
  );
}

function harmOfEndingSite(
  migration: Migration,
  facts: SiteFacts,
  { instance, destroyPhase }: Teardown,
): EndingHarm | undefined {
  const isSilent = (feed: Upstream): boolean => destroyPhase.stopsEmitting(feed, facts.site.owner);
  return firstResult(facts.liveRoutes, (route) =>
    harmOfEnding(migration, instance, route, undefined, isSilent),
  );
}

function harmOfEndingALeak(
  migration: Migration,
  facts: SiteFacts,
  teardown: Teardown,
): Obstacle | undefined {
  const harm = harmOfEndingSite(migration, facts, teardown);
  if (harm?.kind === 'loses') return { reason: 'work-cut-off', node: harm.node };
  const node =
    harm?.node ??
    firstResult(facts.liveRoutes, outlivingOperator) ??
    doubtOf(doesAnything(facts.ending));
  return node && { reason: 'ending-would-run', node };
}

/** Whether anything is lost if a `takeWhile` does not wait for its next value. */
function cutOff(facts: SiteFacts): Obstacle | undefined {
  const work = sourcesOf(facts.feeds).find(
    ({ kind }) => !['subject', 'events', 'clock', 'immediate', 'never'].includes(kind),
  );
  if (work) return { reason: 'work-cut-off', node: work.value.node };

  // Until then, its other conditions and the operators before it still run, and an error gets past it.
  const downstream = facts.liveRoutes.flatMap(({ operatorSteps }) => operatorSteps.slice(1));
  const stillRuns = facts.react({
    error: true,
    next: downstream.some(({ operator }) => emitsByItself(operator)),
  });
  stillRuns.surfaces = undefined;
  for (const { operator } of stagesOf(facts.feeds))
    stillRuns.through(operator, { next: true, error: true, complete: true }, false);
  if (facts.stayingTest) stillRuns.through(facts.stayingTest, { next: true }, false);
  const node = doubtOf(anyOf([facts.ending, facts.effectsOf(stillRuns)].map(doesAnything)));
  return node && { reason: 'ending-would-run', node };
}

/** Where only its release moves, a subscription that starts just after the hook leaks today, and would not. */
export function onlyEndsALeak(migration: Migration, site: Site, teardown: Teardown): boolean {
  return (
    site.kind === 'kept' &&
    !!site.inPlace?.isUnread &&
    site.entries.every(({ form }) => form === 'held') &&
    !harmOfEndingALeak(migration, factsOf(migration, site), teardown)
  );
}

/** Whether a timer or another stream can make an operator emit while its source is silent. */
function emitsByItself(operator: Operator): boolean {
  if (operator.name === 'takeUntil') return false;
  return (
    hasTrait(operator, 'ticks', 'isSteered') ||
    (hasTrait(operator, 'defers') && !hasTrait(operator, 'outlives')) ||
    (hasTrait(operator, 'joins') && hasTrait(operator, 'stops'))
  );
}

/** A stream with both a guard and a container completes only if the guard ends it first, which may change. */
function completionRace(facts: SiteFacts, teardown: Teardown): Obstacle | undefined {
  const rivals = facts.routes.flatMap(({ consumer }) => teardown.sitesEnding(consumer.node));
  if (rivals.every(({ site }) => site.kind === facts.site.kind)) return undefined;
  const node = [facts, ...rivals]
    .filter(({ site }) => site.kind === 'operator')
    .map((one) => one.react({ complete: true }).place)
    .find((place) => place);
  return node && { reason: 'ending-would-run', node };
}

/** If later teardown throws, the streams stay open. Today they have ended by then. */
function failingTeardown(migration: Migration, facts: SiteFacts, teardown: Teardown): Obstacle[] {
  const { instance, failures } = teardown;
  const mayBeEarly = (): boolean =>
    facts.starts.some(({ kind }) => kind === 'construction') &&
    isCreatedByCode(migration, instance);
  const nodes = failures.flatMap(({ node, isOnlyEarly }) =>
    !isOnlyEarly || mayBeEarly() ? node : [],
  );
  return nodes.length && mattersIfLeftOpen(migration, facts, teardown)
    ? doubtsAt('teardown-may-throw', nodes)
    : [];
}

/** Only an object that a route, a dialog or other code creates may be gone before it is first checked. */
function isCreatedByCode({ graph }: Migration, { info }: InheritanceChain): boolean {
  return referencesToClass(graph, info).some(
    (node) =>
      !isSpec(fileOf(node).path) &&
      !ts.isPartOfTypeNode(node) &&
      !ts.isArrayLiteralExpression(node.parent) &&
      !ts.isExportSpecifier(node),
  );
}

/** Whether a stream that nothing ends would leak, miss its ending, or still do something. */
function mattersIfLeftOpen(migration: Migration, facts: SiteFacts, teardown: Teardown): boolean {
  const { feeds, ending, released } = facts;
  const isOver = upstreamParts(feeds).every((part) =>
    part.kind === 'stage'
      ? part.operator.traits && !hasTrait(part.operator, 'defers', 'ticks', 'resubscribes')
      : part.kind === 'immediate',
  );
  return (
    !!teardown.firstNoticeable(ending) ||
    released.handles.length > 0 ||
    (!isOver &&
      (retentionOf(migration, feeds, teardown.instance).is !== 'no' ||
        !!harmOfEndingSite(migration, facts, teardown)))
  );
}

/** Whether the rest of the teardown could make the streams emit or complete, now that they are still open. */
function emissionInBetween(
  migration: Migration,
  facts: SiteFacts,
  teardown: Teardown,
): Obstacle | undefined {
  const { site, feeds } = facts;
  const noticed = (effects: Effects): ts.Node | undefined => {
    const reactions = new TriggeredCallbacks(migration);
    const destruction = { instance: teardown.instance, effects };
    const notifications = teardown.destroyPhase.emissionsOf(feeds, destruction, reactions);
    // Past an operator that ends the stream, a completion only does what the ending would.
    facts.react(
      { ...notifications, complete: notifications.complete && site.kind === 'kept' },
      reactions,
    );
    // The flag no longer short-circuits the other conditions of takeWhile.
    if (facts.stayingTest)
      reactions.through(facts.stayingTest, { next: notifications.next }, false);
    for (const coupled of effects === NO_EFFECTS ? [] : facts.coupledStreams) {
      const { next } = teardown.destroyPhase.emissionsOf(coupled.feeds, destruction, reactions);
      reactions.along(coupled.route, { next });
    }
    return (
      teardown.firstNoticeable(facts.effectsOf(reactions)) ??
      teardown.useOfClearedField(reactions.runs)
    );
  };
  if (!noticed(teardown.between)) return undefined;

  const sources = sourcesOf([...feeds, ...facts.coupledStreams.flatMap((other) => other.feeds)]);
  const causeIn = ({ unknown, output, emits, completes }: Effects): ts.Node | undefined =>
    sources
      .map(({ value }) => emits.get(value.node) ?? completes.get(value.node))
      .find((node) => node) ??
    unknown ??
    output;
  const cause = noticed(NO_EFFECTS) ? undefined : causeIn(teardown.between);
  if (!cause) {
    const source = sources.find(({ row }) => row?.completesOnDestroy);
    return { reason: 'source-ends-first', node: source?.value.node ?? site.node };
  }
  const isProven = !!noticed(knownEffects(teardown.between));
  const proof = isProven
    ? firstResult([teardown.restOfHook, teardown.between].map(knownEffects), causeIn)
    : undefined;
  const inHook = causeIn(teardown.restOfHook);
  return {
    reason: inHook ? 'code-after-notifier' : 'woken-by-neighbour',
    node: proof ?? inHook ?? cause,
    doubts: isProven
      ? undefined
      : linesWith(teardown.between, ({ unknown, output }) => unknown ?? output),
  };
}

/** What runs as the stream ends would run after the hooks, and after the listeners are gone. */
function changedOrder(facts: SiteFacts, teardown: Teardown): Obstacle | undefined {
  const { ending } = facts;
  const { between, isListenedTo, isAlone, isReordered } = teardown;
  // Other teardown may by then have ended the subscribers that it emits to, or the streams that it
  // subscribes to.
  const reachedBy = ({ emits, completes, subscribes }: Effects): ts.Node | undefined =>
    [...emits.values(), ...completes.values()][0] ?? subscribes;
  const acts = between.unknown ?? between.outward ?? between.output ?? between.writes.size;
  const seen =
    ending.output ??
    inspected(facts, teardown) ??
    (isAlone ? undefined : [...ending.inspects.values()][0]);
  if (seen) return { reason: 'order-dependent', node: seen };
  const lateIn = (effects: Effects): ts.Node | undefined =>
    (isListenedTo || !isAlone || isReordered ? effects.unknown : undefined) ??
    (!isAlone || isReordered ? reachedBy(effects) : undefined) ??
    (acts || isReordered ? teardown.firstNoticeable(effects) : undefined);
  const handles = releasedLater(facts, between);
  const late = handles[0] ?? lateIn(ending);
  const lost = isAlone ? undefined : completionCutOff(facts, teardown);
  const node = late ?? lost;
  const doubts = late && !lost ? [...handles, ...linesWith(ending, lateIn)] : undefined;
  return node && { reason: 'order-dependent', node, doubts };
}

/** Other teardown would now end the stream further down, before its completion gets there. */
function completionCutOff(facts: SiteFacts, teardown: Teardown): ts.Node | undefined {
  const mayBeEnded = ({ operatorSteps, consumer: { kind, node } }: Downstream): boolean =>
    operatorSteps.slice(1).some(({ operator }) => hasTrait(operator, 'stops')) ||
    kind !== 'subscribe' ||
    !ts.isExpressionStatement(node.parent);
  return facts.site.kind === 'operator' && facts.liveRoutes.some(mayBeEnded)
    ? teardown.firstNoticeable(facts.effectsOf(facts.react({ complete: true })))
    : undefined;
}

/** Whether a `takeWhile` may never get the value that ends it, because an operator such as `filter` is before it. */
export function mayWaitForever(migration: Migration, site: Site): boolean {
  return (
    site.kind === 'operator' &&
    !!site.waitsForValue &&
    stagesOf(factsOf(migration, site).feeds).some(
      ({ operator }) => !PASSES_EVERY_VALUE.includes(operator.name ?? ''),
    )
  );
}

/** A later release could let a listener hear one more event, or find a different timer id in its field. */
function releasedLater(facts: SiteFacts, { dispatch, writes }: Effects): ts.Node[] {
  if (!dispatch && !writes.size) return [];
  const names = [...writes.keys()].map(({ name }) => name);
  const isReplaced = (handle: ts.Node): boolean =>
    findAll(handle, ts.isPropertyAccessExpression).some(({ name }) => names.includes(name.text));
  return facts.released.handles.filter((handle) => dispatch ?? isReplaced(handle));
}

/** Where teardown could see that a stream is still subscribed, or join a shared one and get its old answer. */
function inspected(
  { feeds, routes }: SiteFacts,
  { between: { inspects } }: Teardown,
): ts.Node | undefined {
  return (
    firstResult(inspects.size ? upstreamParts(feeds) : [], (part) =>
      inspects.get(nodeOfUpstream(part)),
    ) ?? firstResult(routes, ({ consumer }) => inspects.get(consumer.node))
  );
}
