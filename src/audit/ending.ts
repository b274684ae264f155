/**
 * Can a subscription be ended on destruction without harm? Every fix that ends one asks this, be it
 * by `takeUntilDestroyed` or by a super call. It can if no code runs as it ends, and if nothing that
 * is on its way has work to do. A source or an operator that is not known counts as harm.
 *
 *   interval(1).subscribe(log)                     can be ended
 *   typed.pipe(debounceTime(1)).subscribe(save)    would drop the last value
 *   http.post(url, draft).subscribe()              would be cancelled
 */
import type ts from 'typescript';
import type { Lineage } from '../classes/lineage';
import type { Codebase } from '../classes/resolver';
import { effectsOfReactions, outwardEffect } from '../model/effects/effects';
import { holdOf } from '../model/lifetimes/ties';
import { type Feed, partsOfFeeds, sourcesOf, stagesOf } from '../model/streams/feeds';
import { has, isQueue, type Operator } from '../model/streams/operators';
import { Reactions } from '../model/streams/reactions';
import { feedsInto, type Route } from '../model/streams/routes';
import { nodeOfFeed } from '../model/streams/self-ending';
import { endingOf } from '../model/streams/waking';
import { firstResult } from '../workspace/collections';
import { excerpt } from '../workspace/text';

/**
 * Says what ending a subscription could do, as in "cancel `http.post(…)`". The route starts at the
 * guard that ends it, and has no passage where the whole subscription is ended.
 */
export function whyEndingMayHarm(
  codebase: Codebase,
  instance: Lineage,
  route: Route,
  feeds: readonly Feed[] = feedsInto(codebase, route),
): string | undefined {
  const lost = firstResult(partsOfFeeds(feeds), lossAt);
  if (lost) return lost;
  const { place } = endingOf(codebase, [route]);
  if (place) return `run ${quoted(place)} as a stream ends`;
  const holder = stagesOf(feeds).find(({ operator }) => holdsValues(operator));
  const isOver = sourcesOf(feeds).every(({ kind }) => kind === 'immediate' || kind === 'never');
  if (!holder && (isOver || isOnlyALeak(codebase, instance, route, feeds))) return undefined;
  const work = workOnNextValue(codebase, instance, route, feeds);
  if (!work) return undefined;
  return holder
    ? `drop a value that waits in ${quoted(holder.operator.node)}`
    : `end a stream that may still have to run ${quoted(work)}`;
}

export function quoted(node: ts.Node): string {
  return `\`${excerpt(node.getText().replace(/;$/, ''))}\``;
}

function lossAt(part: Feed): string | undefined {
  const isKnown =
    part.kind === 'stage'
      ? part.operator.traits
      : !['unknown', 'foreign', 'producer'].includes(part.kind);
  if (!isKnown) return `cut off ${quoted(nodeOfFeed(part))}, whose work is not known`;
  return part.kind === 'request' && !part.row?.isRead
    ? `cancel ${quoted(nodeOfFeed(part))}`
    : undefined;
}

function holdsValues(operator: Operator): boolean {
  // These wait for their other streams, and each of those is judged for itself.
  if (['forkJoin', 'concat', 'concatWith'].includes(operator.name ?? '')) return false;
  const isTimed = has(operator, 'isSteered')
    ? !['takeUntil', 'skipUntil', 'distinct', 'concatLatestFrom'].includes(operator.name ?? '')
    : has(operator, 'outlives') && !has(operator, 'joins', 'projects', 'flattens');
  return isTimed || isQueue(operator) || has(operator, 'defers', 'flushes');
}

/** A stream that would go on for good has no last answer that someone waits for. */
function isOnlyALeak(
  codebase: Codebase,
  instance: Lineage,
  { passages }: Route,
  feeds: readonly Feed[],
): boolean {
  return (
    !sourcesOf(feeds).some(({ kind }) => kind === 'once' || kind === 'event') &&
    !passages.some(({ operator }) => has(operator, 'limits')) &&
    holdOf(codebase, feeds, instance, () => true).is === 'yes'
  );
}

/** What a further value would do beyond the fields of the destroyed object. */
function workOnNextValue(
  codebase: Codebase,
  instance: Lineage,
  route: Route,
  feeds: readonly Feed[],
): ts.Node | undefined {
  const signals = { next: true, error: true, complete: true };
  const reactions = new Reactions(codebase).along(route, signals, 1, true);
  for (const { operator } of stagesOf(feeds)) reactions.through(operator, signals, false);
  // An error that nothing handles is no work, and the streams that are joined are among the feeds.
  reactions.surfaces = undefined;
  if (route.passages.length < 2) reactions.starts.length = 0;
  const effects = effectsOfReactions(codebase, reactions, { home: instance.info, self: instance });
  return outwardEffect(effects) ?? effects.subscribes;
}
