/**
 * Can a subscription be ended on destruction without harm? The audit asks this for each fix that ends
 * one, and the migration for each leak that it would end.
 * It can if no code runs as it ends, and if nothing that
 * is on its way has work to do. A source or an operator that is not known counts as harm.
 *
 *   interval(1).subscribe(log)                     can be ended
 *   typed.pipe(debounceTime(1)).subscribe(save)    would drop the last value
 *   http.post(url, draft).subscribe()              would be cancelled
 */
import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { textForMessage } from '../../syntax/nodes';
import { referencesTo } from '../../syntax/scope';
import { firstResult } from '../../workspace/collections';
import { excerpt } from '../../workspace/text';
import { effectsOfTriggered, outwardEffect } from '../effects/effects';
import { valuesOf } from '../flow/values';
import { nodeOfUpstream } from '../streams/completion';
import { type Downstream, upstreamsInto } from '../streams/downstream';
import { triggeredByCompletion } from '../streams/emissions';
import { argumentsOf, type Operator, hasTrait, isQueue } from '../streams/operators';
import { TriggeredCallbacks } from '../streams/triggered-callbacks';
import { type Upstream, upstreamParts, stagesOf, sourcesOf } from '../streams/upstream';
import { retentionOf } from './retention';

export interface EndingHarm {
  /** Code would run as the stream ends, or work would be lost. */
  readonly kind: 'runs' | 'loses';
  readonly node: ts.Node;
  /** What ending it could do, as in "cancel `http.post(…)`". */
  readonly text: string;
}

/**
 * The route starts at the guard that ends it, and has no step where the whole subscription is ended.
 * `isSilent` picks the feeds that are known to send nothing after destruction.
 */
export function harmOfEnding(
  codebase: Codebase,
  instance: InheritanceChain,
  route: Downstream,
  feeds: readonly Upstream[] = upstreamsInto(codebase, route),
  isSilent: (feed: Upstream) => boolean = () => false,
): EndingHarm | undefined {
  const lost = firstResult(upstreamParts(feeds), lossAt);
  if (lost) return lost;
  const { place } = triggeredByCompletion(codebase, [route]);
  if (place) return { kind: 'runs', node: place, text: `run ${quoted(place)} as a stream ends` };
  const holder = stagesOf(feeds).find(({ operator }) => holdsValues(operator))?.operator.node;
  const sources = sourcesOf(feeds);
  const isOver = sources.every(({ kind }) => kind === 'immediate' || kind === 'never');
  if (!holder && (isOver || isOnlyALeak(codebase, instance, route, feeds) || feeds.every(isSilent)))
    return undefined;
  const request = sources.find(({ kind }) => kind === 'request')?.value.node;
  if (request && !usesValues(codebase, route)) return loses('cancel', request);
  const work = workOnNextValue(codebase, instance, route, feeds);
  if (!work) return undefined;
  return holder
    ? loses('drop a value that waits in', holder)
    : loses('end a stream that may still have to run', work);
}

/** An operator after the guard, such as a `switchMap`, that may stay subscribed when that completes. */
export function outlivingOperator({ operatorSteps }: Downstream): ts.Node | undefined {
  return operatorSteps
    .slice(1)
    .find(
      ({ operator }) =>
        hasTrait(operator, 'outlives') && hasTrait(operator, 'joins', 'projects', 'flattens'),
    )?.operator.node;
}

/** Whether a subscriber takes the values. A GET whose response nobody takes is sent for its effect. */
export function usesValues(codebase: Codebase, route: Downstream): boolean {
  const { runs, surfaces, relays } = new TriggeredCallbacks(codebase).along(
    route,
    { next: true },
    1,
    true,
  );
  for (const { operator } of stagesOf(upstreamsInto(codebase, route)))
    if (operator.name === 'tap')
      runs.push(...argumentsOf(operator).flatMap((node) => valuesOf(codebase, node)));
  return (
    !!surfaces ||
    relays.length > 0 ||
    runs.some(
      (value) =>
        value.kind === 'function' &&
        value.node.parameters.some(
          (each) => !ts.isIdentifier(each.name) || referencesTo(each).length,
        ),
    )
  );
}

export function quoted(node: ts.Node): string {
  return `\`${excerpt(textForMessage(node).replace(/;$/, ''))}\``;
}

function loses(verb: string, node: ts.Node, rest = ''): EndingHarm {
  return { kind: 'loses', node, text: `${verb} ${quoted(node)}${rest}` };
}

function lossAt(part: Upstream): EndingHarm | undefined {
  const isKnown =
    part.kind === 'stage'
      ? part.operator.traits
      : !['unknown', 'foreign', 'producer'].includes(part.kind);
  if (!isKnown) return loses('cut off', nodeOfUpstream(part), ', whose work is not known');
  return part.kind === 'request' && !part.row?.isRead
    ? loses('cancel', nodeOfUpstream(part))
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
