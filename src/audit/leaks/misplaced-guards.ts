import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { operatorsWith } from '../../known/operators';
import { runsOnce } from '../../model/calls/runs-once';
import { NO, unknown, yes } from '../../model/flow/answer';
import { ANY_CALL } from '../../model/flow/frame';
import { guardState, isGuard } from '../../model/leaks/guard-state';
import { Retainers } from '../../model/leaks/retainers';
import { proven, type Retention, retentionOf } from '../../model/leaks/retention';
import { isReleasedByHook, missingReleaseOf, mainLineOf } from '../../model/leaks/subscriptions';
import { endlessSource } from '../../model/streams/completion';
import {
  type Consumer,
  type Downstream,
  downstreamsOf,
  downstreamsThrough,
} from '../../model/streams/downstream';
import { argumentsOf, hasTrait, type Operator, operatorsIn } from '../../model/streams/operators';
import { streamOf, streamThrough } from '../../model/streams/stream';
import {
  type Upstream,
  upstreamsOf,
  joinedUpstreams,
  stagesOf,
} from '../../model/streams/upstream';
import {
  asMethodCall,
  callTaking,
  contains,
  enclosingFunction,
  isInlineFunction,
} from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';

// Does a guard such as `takeUntil` leave something subscribed after destruction? This looks
// downstream for an operator that goes on after the guard completes, and upstream for one that
// stays on a longer-lived source. The inner stream of `switchMap` and the like counts only if it is
// shown never to complete.
//
//   a$.pipe(takeUntil(this.destroy$), switchMap(() => interval(1000)))   // the interval goes on
//   store.pipe(shareReplay(1), takeUntil(this.destroy$))                 // the store is not left

/** Whether something outlives the object. */
export type Outlives = Retention['is'];

export function worstOf(all: readonly Outlives[]): Outlives {
  return all.includes('yes') ? 'yes' : all.includes('unknown') ? 'unknown' : 'no';
}

/** Whether the subscriptions that a guard is in would outlive an object, if that guard did nothing. */
export function outlivesWithout(
  codebase: Codebase,
  guard: ts.CallExpression,
  instance: InheritanceChain,
): Outlives {
  const subscribe = streamThrough(guard)?.subscribe;
  const consumers: Consumer[] = subscribe
    ? [{ kind: 'subscribe', node: subscribe }]
    : downstreamsThrough(codebase, guard).map(({ consumer }) => consumer);
  const outcomes = consumers.map(({ kind, node }): Outlives => {
    if (kind !== 'subscribe') return kind === 'promise' || kind === 'unknown' ? 'unknown' : 'no';
    const upstreams = upstreamsOf(codebase, asMethodCall(node)?.receiver ?? node, {
      self: instance,
    });
    // In code that runs repeatedly, a second guard is there to cancel the previous subscription.
    const hasOtherGuard = stagesOf(upstreams).some(
      ({ operator }) =>
        operator.node !== guard && operator.written.parent === guard.parent && isGuard(operator),
    );
    if (hasOtherGuard && !runsOnce(codebase, node)) return 'unknown';
    if (isReleasedByHook(codebase.graph, instance, node)) return 'no';
    const is = proven(retentionOf(codebase, upstreams, instance, ({ node }) => node === guard));
    return is === 'yes' && !missingReleaseOf(codebase, node, instance, 'unsubscribed')
      ? 'unknown'
      : is;
  });
  return consumers.length ? worstOf(outcomes) : 'unknown';
}

/** A guard that ends less than it seems to, because of an operator after it or before it. */
export interface MisplacedGuard {
  readonly guard: Operator;
  readonly culprit: Operator;
  readonly flaw: 'inner' | 'again' | 'source';
}

/** The guards among the arguments of one `pipe` that leave something subscribed at the object's end. */
export function misplacedGuardsIn(codebase: Codebase, pipe: ts.CallExpression): MisplacedGuard[] {
  const { graph } = codebase;
  const owner = enclosingClass(pipe);
  const operators = operatorsIn(codebase, pipe.arguments, ANY_CALL);
  const last = operators.findLastIndex(isDestroyGuardByName);
  const guard = operators[last];
  if (!guard) return [];
  const later = operators.slice(last + 1);
  const isSubscribedHere = streamOf(pipe).subscribe && streamOf(pipe).observable === pipe;
  const instance = owner && graph.chainOf(owner);
  const endsOnDestroy = (operator: Operator): boolean =>
    operator.name !== 'takeUntil' ||
    (!!owner &&
      graph.chainsWith(owner).some((link) => guardState(codebase, operator, link).is === 'works'));

  const kept = instance && retainingOperatorBefore(codebase, pipe, guard, instance);
  if (kept) return endsOnDestroy(guard) ? [{ guard, culprit: kept, flaw: 'source' }] : [];
  if (isSubscribedHere && !later.some(mayOutlast)) return [];

  // The body of a custom operator is judged as part of each pipe that uses it.
  const downstreams = isOperatorBody(pipe) ? [] : downstreamsOf(codebase, pipe);
  const candidates: readonly Downstream[] = downstreams.length
    ? downstreams
    : [{ operatorSteps: [], consumer: { kind: 'unknown', node: pipe } }];
  for (const { operatorSteps, consumer } of candidates) {
    if (
      ['template', 'signal', 'output'].includes(consumer.kind) ||
      operatorSteps.some(({ operator, isJoined }) => !isJoined && isDestroyGuardByName(operator))
    )
      continue;
    const joinedAt = operatorSteps.findIndex(({ isJoined }) => isJoined);
    const line = [
      ...later,
      ...operatorSteps
        .slice(0, joinedAt < 0 ? undefined : joinedAt)
        .map(({ operator }) => operator),
    ];
    const culprit = line
      .slice(line.findLastIndex((operator) => hasTrait(operator, 'limits')) + 1)
      .find((operator) => outlasts(codebase, operator, instance));
    const isReleased =
      consumer.kind === 'subscribe' &&
      !!instance &&
      isReleasedByHook(codebase.graph, instance, consumer.node);
    if (culprit && !isReleased && endsOnDestroy(guard))
      return [
        {
          guard,
          culprit,
          flaw:
            hasTrait(culprit, 'resubscribes') && culprit.name !== 'catchError' ? 'again' : 'inner',
        },
      ];
  }
  return [];
}

function isOperatorBody(pipe: ts.CallExpression): boolean {
  const code = enclosingFunction(pipe);
  const { source } = streamOf(pipe);
  return (
    !!code &&
    isInlineFunction(code) &&
    !callTaking(code) &&
    ts.isIdentifier(source) &&
    declarationOf(source) === code.parameters[0]
  );
}

function isDestroyGuardByName(operator: Operator): boolean {
  return isGuard(operator) && operator.name !== 'takeWhile';
}

function mayOutlast(operator: Operator): boolean {
  return (
    hasTrait(operator, 'resubscribes') ||
    (hasTrait(operator, 'outlives') && hasTrait(operator, 'joins', 'projects', 'flattens'))
  );
}

function outlasts(
  codebase: Codebase,
  operator: Operator,
  instance: InheritanceChain | undefined,
): boolean {
  if (!mayOutlast(operator)) return false;
  if (
    hasTrait(operator, 'flattens') ||
    (hasTrait(operator, 'resubscribes') && hasTrait(operator, 'continues'))
  )
    return true;
  // An immediate retry resubscribes before the guard fires. A delayed one may do so afterwards.
  if (
    hasTrait(operator, 'resubscribes') &&
    hasTrait(operator, 'catches') &&
    operator.name !== 'catchError'
  )
    return (
      hasTrait(operator, 'projects') ||
      argumentsOf(operator).some((options) => /\bdelay\b/.test(throughConstants(options).getText()))
    );
  if (hasTrait(operator, 'isSteered', 'stops')) return false;
  return joinedUpstreams(codebase, operator).some((feed) => goesOn(codebase, feed, instance));
}

function goesOn(
  codebase: Codebase,
  feed: Upstream,
  instance: InheritanceChain | undefined,
): boolean {
  const retainers = instance && new Retainers(codebase, instance);
  const answer = endlessSource([feed], (source) => {
    const isEndless = ['subject', 'events', 'clock'].includes(source.kind);
    if (!isEndless) return unknown(source.value.node);
    return retainers?.ofSource(source).is === 'no' ? NO : yes(source.value.node);
  });
  return answer.is === 'yes';
}

/**
 * An operator before the guard, such as `shareReplay`, that stays subscribed to a longer-lived
 * source.
 */
function retainingOperatorBefore(
  codebase: Codebase,
  pipe: ts.CallExpression,
  guard: Operator,
  instance: InheritanceChain,
): Operator | undefined {
  const mayHaveOne = instance.classes.some(
    ({ isOwn, file }) => isOwn && KEEPS_SOURCE.test(file.text),
  );
  const stages = mayHaveOne ? mainLineOf(upstreamsOf(codebase, pipe)) : [];
  const upstream = stages
    .filter(({ operator }) => operator.node === guard.node)
    .flatMap(({ inputs }) => mainLineOf(inputs));
  return upstream.find(
    ({ operator, inputs }) =>
      hasTrait(operator, 'keepsSource') &&
      !operator.frame.receiver &&
      instance.classes.some(({ node }) => contains(node, operator.written)) &&
      proven(retentionOf(codebase, inputs, instance)) === 'yes',
  )?.operator;
}

const KEEPS_SOURCE = new RegExp(
  `\\b(?:${operatorsWith('keepsSource').join('|')})\\s*[(<]|resetOnRefCountZero`,
);
