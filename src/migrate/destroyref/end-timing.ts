import ts from 'typescript';
import { hasModifier } from '../../classes/syntax';
import { ON_DESTROY } from '../../known/hooks';
import { PASSES_EVERY_VALUE } from '../../known/operators';
import { doesAnything, type Effects, NO_EFFECTS } from '../../model/effects/effects';
import { anyOf, doubtOf } from '../../model/flow/answer';
import {
  type Feed,
  partsOfFeeds,
  type Source,
  sourcesOf,
  stagesOf,
} from '../../model/streams/feeds';
import { has, Operator } from '../../model/streams/operators';
import { Reactions } from '../../model/streams/reactions';
import { Route } from '../../model/streams/routes';
import { nodeOfFeed } from '../../model/streams/self-ending';
import { indexOfWord } from '../../workspace/text';
import type { Migration } from '../migration';
import type { Obstacle } from '../outcome';
import type { Site } from './resource';
import { factsOf, type SiteFacts } from './site-facts';
import type { Teardown } from './teardown';

/** What would differ because DestroyRef ends a site's streams at another moment. */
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
    contestedCompletion(facts, teardown) ??
    (teardown.trigger.kind === 'always'
      ? (throwing(teardown) ?? waking(migration, facts, teardown) ?? changedOrder(facts, teardown))
      : undefined)
  );
}

/** Each new subscription would complete at once, without end. */
function endlessRepeat({ routes }: SiteFacts): Obstacle | undefined {
  const repeat = routes
    .flatMap(({ passages }) => passages)
    .find(({ operator }) => has(operator, 'resubscribes') && has(operator, 'continues'));
  return repeat && { reason: 'starts-during-teardown', node: repeat.operator.node };
}

/** RxJS keeps the error of one teardown function from the others, and DestroyRef does not. */
function failingCallback({ site, ending: { throws } }: SiteFacts): Obstacle | undefined {
  const isCallback = site.kind === 'kept' && site.entries.some(({ form }) => form === 'callback');
  return isCallback && throws ? { reason: 'teardown-may-throw', node: throws } : undefined;
}

/** Today the stream goes on after destruction: for good, or until its next value. */
function cutOff(migration: Migration, facts: SiteFacts, isLeak: boolean): Obstacle | undefined {
  const sources = sourcesOf(facts.feeds);
  const isHot = ({ kind }: Source): boolean => ['subject', 'events', 'clock'].includes(kind);
  // A leak that only reads as it goes loses no work by ending.
  const mayEnd = (source: Source): boolean =>
    isHot(source) ||
    ['immediate', 'never'].includes(source.kind) ||
    (isLeak && !!source.row?.isRead && sources.some(isHot));
  const work = sources.find((source) => !mayEnd(source));
  if (work) return { reason: 'work-cut-off', node: work.value.node };

  // The leak would go on in another shape.
  const downstream = facts.liveRoutes.flatMap(({ passages }) => passages.slice(1));
  const outliving = downstream.find(
    ({ operator }) => has(operator, 'outlives') && has(operator, 'joins', 'projects', 'flattens'),
  );
  if (isLeak && outliving) return { reason: 'ending-would-run', node: outliving.operator.node };

  // Until takeWhile gets its next value, all before it still runs, and an error still gets past it.
  const stillRuns = isLeak
    ? new Reactions(migration)
    : facts.react({ error: true, next: downstream.some(({ operator }) => emitsUnasked(operator)) });
  stillRuns.surfaces = undefined;
  for (const { operator } of isLeak ? [] : stagesOf(facts.feeds))
    stillRuns.through(operator, { next: true, error: true, complete: true }, false);
  // So do the other tests of takeWhile.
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

/** A timer or another stream makes it emit, for as long as its source has not completed. */
function emitsUnasked(operator: Operator): boolean {
  if (operator.name === 'takeUntil') return false;
  return (
    has(operator, 'ticks', 'isSteered') ||
    (has(operator, 'defers') && !has(operator, 'outlives')) ||
    (has(operator, 'joins') && has(operator, 'stops'))
  );
}

/** Where an operator ends a stream that is also kept, which of the two comes first decides whether it completes. */
function contestedCompletion(facts: SiteFacts, teardown: Teardown): Obstacle | undefined {
  const rivals = facts.routes.flatMap(({ consumer }) => teardown.sitesEnding(consumer.node));
  if (rivals.every(({ site }) => site.kind === facts.site.kind)) return undefined;
  const node = [facts, ...rivals]
    .filter(({ site }) => site.kind === 'operator')
    .map((one) => one.react({ complete: true }).place)
    .find((place) => place);
  return node && { reason: 'ending-would-run', node };
}

/** Today the streams have ended by then, and a hook that throws makes Angular skip the DestroyRef callbacks. */
function throwing({ restOfHook: { throws }, instance }: Teardown): Obstacle | undefined {
  const hook = instance.find(ON_DESTROY)?.member.code;
  // It only rejects its promise.
  if (hook && hasModifier(hook, ts.SyntaxKind.AsyncKeyword)) return undefined;
  return throws && { reason: 'teardown-may-throw', node: throws };
}

/** The streams are still live while the rest of the teardown runs. */
function waking(migration: Migration, facts: SiteFacts, teardown: Teardown): Obstacle | undefined {
  const { site, feeds } = facts;
  const noticed = (effects: Effects): ts.Node | undefined => {
    const reactions = new Reactions(migration);
    const destruction = { instance: teardown.instance, effects };
    const signals = teardown.wayOut.wake(feeds, destruction, reactions);
    // Past an operator that ends the stream, a completion only does what the ending would.
    facts.react({ ...signals, complete: signals.complete && site.kind === 'kept' }, reactions);
    // The other tests of takeWhile no longer stand behind the flag.
    if (facts.stayingTest) reactions.through(facts.stayingTest, { next: signals.next }, false);
    for (const companion of effects === NO_EFFECTS ? [] : facts.companions) {
      const { next } = teardown.wayOut.wake(companion.feeds, destruction, reactions);
      reactions.along(companion.route, { next });
    }
    return teardown.noticed(facts.effectsOf(reactions)) ?? teardown.useOfEmptied(reactions.runs);
  };
  if (!noticed(teardown.between)) return undefined;

  const sources = sourcesOf([...feeds, ...facts.companions.flatMap((other) => other.feeds)]);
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
  // Other teardown may end the listeners that it reaches, or what it subscribes to.
  const reaches = [...ending.emits.values(), ...ending.completes.values()][0] ?? ending.subscribes;
  const acts = between.unknown ?? between.outward ?? between.output ?? between.writes.size;
  const node =
    ending.output ??
    inspected(facts, between) ??
    (isAlone ? undefined : [...ending.inspects.values()][0]) ??
    releasedLater(facts, between) ??
    (isListenedTo || !isAlone || isReordered ? ending.unknown : undefined) ??
    (!isAlone || isReordered ? reaches : undefined) ??
    (acts || isReordered ? teardown.noticed(ending) : undefined) ??
    (isAlone ? undefined : completionCutOff(facts, teardown));
  return node && { reason: 'order-dependent', node };
}

/** Other teardown would now end the stream further down, before its completion gets there. */
function completionCutOff(facts: SiteFacts, teardown: Teardown): ts.Node | undefined {
  const mayBeEnded = ({ passages, consumer: { kind, node } }: Route): boolean =>
    passages.slice(1).some(({ operator }) => has(operator, 'stops')) ||
    kind !== 'subscribe' ||
    !ts.isExpressionStatement(node.parent);
  return facts.site.kind === 'operator' && facts.liveRoutes.some(mayBeEnded)
    ? teardown.noticed(facts.effectsOf(facts.react({ complete: true })))
    : undefined;
}

/** Whether a `takeWhile` may wait for a value that an operator before it holds back for good. */
export function mayWaitForGood(migration: Migration, site: Site): boolean {
  return (
    site.kind === 'operator' &&
    !!site.waitsForValue &&
    stagesOf(factsOf(migration, site).feeds).some(
      ({ operator }) => !PASSES_EVERY_VALUE.includes(operator.name ?? ''),
    )
  );
}

/** A listener that would now still hear an event, or a timer that would now be another. */
function releasedLater(facts: SiteFacts, { dispatch, writes }: Effects): ts.Node | undefined {
  if (!dispatch && !writes.size) return undefined;
  const isReplaced = (handle: ts.Node): boolean =>
    [...writes.keys()].some(({ name }) => indexOfWord(handle.getText(), name) >= 0);
  return facts.released.handles.find((handle) => dispatch ?? isReplaced(handle));
}

/** Where code can tell that a stream still has its subscriber. Joining a read that is under way gives the same answer. */
function inspected({ feeds, routes }: SiteFacts, { inspects }: Effects): ts.Node | undefined {
  const onlyReads = (feed: Feed): boolean =>
    sourcesOf([feed]).every(({ kind, row }) => row?.isRead ?? kind === 'immediate');
  const feed = (inspects.size ? partsOfFeeds(feeds) : []).find(
    (part) => inspects.has(nodeOfFeed(part)) && !onlyReads(part),
  );
  const places = [
    ...(feed ? [nodeOfFeed(feed)] : []),
    ...routes.map(({ consumer }) => consumer.node),
  ];
  return places.map((node) => inspects.get(node)).find((node) => node);
}
