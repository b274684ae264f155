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
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { effectsOfTriggered, outwardEffect } from '../../model/effects/effects';
import { retentionOf } from '../../model/leaks/subscriptions';
import { nodeOfUpstream } from '../../model/streams/completion';
import { upstreamsInto, type Downstream } from '../../model/streams/downstream';
import { triggeredByCompletion } from '../../model/streams/emissions';
import { hasTrait, isQueue, type Operator } from '../../model/streams/operators';
import { TriggeredCallbacks } from '../../model/streams/triggered-callbacks';
import { type Upstream, upstreamParts, sourcesOf, stagesOf } from '../../model/streams/upstream';
import { firstResult } from '../../workspace/collections';
import { excerpt } from '../../workspace/text';

/**
 * Says what ending a subscription could do, as in "cancel `http.post(…)`". The route starts at the
 * guard that ends it, and has no operatorStep where the whole subscription is ended.
 */
export function whyEndingMayHarm(
  codebase: Codebase,
  instance: InheritanceChain,
  route: Downstream,
  feeds: readonly Upstream[] = upstreamsInto(codebase, route),
): string | undefined {
  const lost = firstResult(upstreamParts(feeds), lossAt);
  if (lost) return lost;
  const { place } = triggeredByCompletion(codebase, [route]);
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

function lossAt(part: Upstream): string | undefined {
  const isKnown =
    part.kind === 'stage'
      ? part.operator.traits
      : !['unknown', 'foreign', 'producer'].includes(part.kind);
  if (!isKnown) return `cut off ${quoted(nodeOfUpstream(part))}, whose work is not known`;
  return part.kind === 'request' && !part.row?.isRead
    ? `cancel ${quoted(nodeOfUpstream(part))}`
    : undefined;
}

function holdsValues(operator: Operator): boolean {
  // These wait for their other streams, and each of those is judged for itself.
  if (['forkJoin', 'concat', 'concatWith'].includes(operator.name ?? '')) return false;
  const isTimed = hasTrait(operator, 'isSteered')
    ? !['takeUntil', 'skipUntil', 'distinct', 'concatLatestFrom'].includes(operator.name ?? '')
    : hasTrait(operator, 'outlives') && !hasTrait(operator, 'joins', 'projects', 'flattens');
  return isTimed || isQueue(operator) || hasTrait(operator, 'defers', 'flushes');
}

/** A stream that would go on for good has no last answer that someone waits for. */
function isOnlyALeak(
  codebase: Codebase,
  instance: InheritanceChain,
  { operatorSteps }: Downstream,
  feeds: readonly Upstream[],
): boolean {
  return (
    !sourcesOf(feeds).some(({ kind }) => kind === 'once' || kind === 'event') &&
    !operatorSteps.some(({ operator }) => hasTrait(operator, 'limits')) &&
    retentionOf(codebase, feeds, instance, () => true).is === 'yes'
  );
}

/** What a further value would do beyond the fields of the destroyed object. */
function workOnNextValue(
  codebase: Codebase,
  instance: InheritanceChain,
  route: Downstream,
  feeds: readonly Upstream[],
): ts.Node | undefined {
  const signals = { next: true, error: true, complete: true };
  const reactions = new TriggeredCallbacks(codebase).along(route, signals, 1, true);
  for (const { operator } of stagesOf(feeds)) reactions.through(operator, signals, false);
  // An error that nothing handles is no work, and the streams that are joined are among the feeds.
  reactions.surfaces = undefined;
  if (route.operatorSteps.length < 2) reactions.starts.length = 0;
  const effects = effectsOfTriggered(codebase, reactions, {
    ownClass: instance.info,
    self: instance,
  });
  return outwardEffect(effects) ?? effects.subscribes;
}
