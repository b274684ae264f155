// Could anything notice that DestroyRef ends a site's streams at a different time? Usually that is
// later than today, after all hooks, so the code in between must not make them emit, and what runs
// as they end must not depend on the order. For a leak or a `takeWhile` it is sooner, so no work
// may be cancelled. An effect that is not known counts as noticeable.
//   ngOnInit() { this.form$.pipe(takeUntil(this.destroy$)).subscribe(save); }
//   ngOnDestroy() { this.destroy$.next(); this.form$.next(null); }  // would now save: code-after-notifier

import ts from 'typescript';
import { ON_DESTROY } from '../../../known/hooks';
import { PASSES_EVERY_VALUE } from '../../../known/operators';
import { doesAnything, type Effects, NO_EFFECTS } from '../../../model/effects/effects';
import { anyOf, doubtOf } from '../../../model/flow/answer';
import { nodeOfUpstream } from '../../../model/streams/completion';
import { Downstream } from '../../../model/streams/downstream';
import { hasTrait, Operator } from '../../../model/streams/operators';
import { TriggeredCallbacks } from '../../../model/streams/triggered-callbacks';
import {
  type Upstream,
  upstreamParts,
  type Source,
  sourcesOf,
  stagesOf,
} from '../../../model/streams/upstream';
import { hasModifier } from '../../../syntax/nodes';
import { indexOfWord } from '../../../workspace/text';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import type { Site } from '../resource';
import { factsOf, type SiteFacts } from '../site-facts';
import type { Teardown } from './teardown';

export function endObstacle(
  migration: Migration,
  site: Site,
  teardown: Teardown,
): Obstacle | undefined {
  const facts = factsOf(migration, site);
  const endsSooner =
    teardown.trigger.kind === 'never' || (site.kind === 'operator' && site.waitsForValue);
  return (
    endlessRepeat(facts) ??
    failingCallback(facts) ??
    (endsSooner ? cutOff(migration, facts, teardown.trigger.kind === 'never') : undefined) ??
    completionRace(facts, teardown) ??
    (teardown.trigger.kind === 'always'
      ? (throwingHook(teardown) ??
        emissionInBetween(migration, facts, teardown) ??
        changedOrder(facts, teardown))
      : undefined)
  );
}

/** A `repeat` after the guard would resubscribe forever, since each new subscription completes at once. */
function endlessRepeat({ routes }: SiteFacts): Obstacle | undefined {
  const repeat = routes
    .flatMap(({ operatorSteps }) => operatorSteps)
    .find(({ operator }) => hasTrait(operator, 'resubscribes') && hasTrait(operator, 'continues'));
  return repeat && { reason: 'starts-during-teardown', node: repeat.operator.node };
}

/** If a teardown function throws, RxJS still runs the others, and DestroyRef does not. */
function failingCallback({ site, ending: { throws } }: SiteFacts): Obstacle | undefined {
  const isCallback = site.kind === 'kept' && site.entries.some(({ form }) => form === 'callback');
  return isCallback && throws ? { reason: 'teardown-may-throw', node: throws } : undefined;
}

/** Whether ending a stream sooner loses anything. Today it leaks, or lasts until its next value. */
function cutOff(migration: Migration, facts: SiteFacts, isLeak: boolean): Obstacle | undefined {
  const sources = sourcesOf(facts.feeds);
  const isHot = ({ kind }: Source): boolean => ['subject', 'events', 'clock'].includes(kind);
  // A leak that polls with read-only requests loses no work by ending.
  const mayEnd = (source: Source): boolean =>
    isHot(source) ||
    ['immediate', 'never'].includes(source.kind) ||
    (isLeak && !!source.row?.isRead && sources.some(isHot));
  const work = sources.find((source) => !mayEnd(source));
  if (work) return { reason: 'work-cut-off', node: work.value.node };

  // An operator further down, such as a `switchMap`, may stay subscribed after its source completes.
  const downstream = facts.liveRoutes.flatMap(({ operatorSteps }) => operatorSteps.slice(1));
  const outliving = downstream.find(
    ({ operator }) =>
      hasTrait(operator, 'outlives') && hasTrait(operator, 'joins', 'projects', 'flattens'),
  );
  if (isLeak && outliving) return { reason: 'ending-would-run', node: outliving.operator.node };

  // Until takeWhile gets its next value, the operators before it still run, and an error still gets
  // past it.
  const stillRuns = isLeak
    ? new TriggeredCallbacks(migration)
    : facts.react({
        error: true,
        next: downstream.some(({ operator }) => emitsByItself(operator)),
      });
  stillRuns.surfaces = undefined;
  for (const { operator } of isLeak ? [] : stagesOf(facts.feeds))
    stillRuns.through(operator, { next: true, error: true, complete: true }, false);
  // The other conditions of takeWhile still run too.
  if (!isLeak && facts.stayingTest) stillRuns.through(facts.stayingTest, { next: true }, false);
  const node = doubtOf(anyOf([facts.ending, facts.effectsOf(stillRuns)].map(doesAnything)));
  return node && { reason: 'ending-would-run', node };
}

/** Where only its release moves, a subscription that starts just after the hook leaks today, and would not. */
export function onlyEndsALeak(migration: Migration, site: Site): boolean {
  return (
    site.kind === 'kept' &&
    !!site.inPlace?.isUnread &&
    site.entries.every(({ form }) => form === 'held') &&
    !cutOff(migration, factsOf(migration, site), true)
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

/** If the rest of the hook throws, Angular skips the DestroyRef callbacks. Today the streams have ended by then. */
function throwingHook({ restOfHook: { throws }, instance }: Teardown): Obstacle | undefined {
  const hook = instance.find(ON_DESTROY)?.member.code;
  // An async hook that throws only rejects its promise.
  if (hook && hasModifier(hook, ts.SyntaxKind.AsyncKeyword)) return undefined;
  return throws && { reason: 'teardown-may-throw', node: throws };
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
  return {
    reason: causeIn(teardown.restOfHook) ? 'code-after-notifier' : 'woken-by-neighbour',
    node: causeIn(teardown.restOfHook) ?? cause,
  };
}

/** What runs as the stream ends would run after the hooks, and after the listeners are gone. */
function changedOrder(facts: SiteFacts, teardown: Teardown): Obstacle | undefined {
  const { ending } = facts;
  const { between, isListenedTo, isAlone, isReordered } = teardown;
  // Other teardown may by then have ended the subscribers that it emits to, or the streams that it
  // subscribes to.
  const reaches = [...ending.emits.values(), ...ending.completes.values()][0] ?? ending.subscribes;
  const acts = between.unknown ?? between.outward ?? between.output ?? between.writes.size;
  const node =
    ending.output ??
    inspected(facts, between) ??
    (isAlone ? undefined : [...ending.inspects.values()][0]) ??
    releasedLater(facts, between) ??
    (isListenedTo || !isAlone || isReordered ? ending.unknown : undefined) ??
    (!isAlone || isReordered ? reaches : undefined) ??
    (acts || isReordered ? teardown.firstNoticeable(ending) : undefined) ??
    (isAlone ? undefined : completionCutOff(facts, teardown));
  return node && { reason: 'order-dependent', node };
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
function releasedLater(facts: SiteFacts, { dispatch, writes }: Effects): ts.Node | undefined {
  if (!dispatch && !writes.size) return undefined;
  const isReplaced = (handle: ts.Node): boolean =>
    [...writes.keys()].some(({ name }) => indexOfWord(handle.getText(), name) >= 0);
  return facts.released.handles.find((handle) => dispatch ?? isReplaced(handle));
}

/** Where teardown could see that a stream is still subscribed. Joining a shared GET in flight does not count. */
function inspected({ feeds, routes }: SiteFacts, { inspects }: Effects): ts.Node | undefined {
  const onlyReads = (feed: Upstream): boolean =>
    sourcesOf([feed]).every(({ kind, row }) => row?.isRead ?? kind === 'immediate');
  const feed = (inspects.size ? upstreamParts(feeds) : []).find(
    (part) => inspects.has(nodeOfUpstream(part)) && !onlyReads(part),
  );
  const places = [
    ...(feed ? [nodeOfUpstream(feed)] : []),
    ...routes.map(({ consumer }) => consumer.node),
  ];
  return places.map((node) => inspects.get(node)).find((node) => node);
}
