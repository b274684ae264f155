import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { HANDLERS } from '../../known/operators';
import { unique } from '../../workspace/collections';
import { feedsOf, joinedFeeds, mayEmitAtOnce, unknownFeed } from '../streams/feeds';
import { argumentsOf, has, isQueue, type Operator } from '../streams/operators';
import { feedsInto, type Route } from '../streams/routes';
import { Step, emptyStep, Moment } from './step';

// Finds the entry points of a stream's callbacks: what notifies them, and what subscribes.

/** Adds what subscribes to a stream, given its downstream from the step at `from`. */
export function addStarts(codebase: Codebase, downstream: Route, from: number, step: Step): void {
  const { passages, consumer } = downstream;
  for (const [index, operatorStep] of passages.entries()) {
    const { operator, isJoined } = operatorStep;
    if (index < from) continue;
    if (!operator.traits) step.moments.push({ kind: 'unknown', node: operator.node });
    else if (has(operator, 'resubscribes'))
      step.moments.push({ kind: 'later', node: operator.node });
    else if (isJoined && has(operator, 'joinsLate')) {
      step.moments.push(
        momentOfJoining(codebase, { passages: passages.slice(index), consumer }, operator),
      );
    }
  }
  const { kind, node } = consumer;
  if (kind === 'unknown') step.moments.push({ kind, node });
  else if (kind === 'template' || kind === 'output') step.moments.push({ kind: 'view', node });
  else step.places.push(node);
}

/** Subscribing may run a stream's callbacks at once, unless all its sources are asynchronous. */
export function addSubscribers(
  codebase: Codebase,
  downstreams: readonly Route[],
  from: number,
  step: Step,
): void {
  for (const downstream of downstreams) {
    const starts = emptyStep();
    addStarts(codebase, downstream, from, starts);
    const waits = !mayEmitAtOnce(feedsInto(codebase, downstream));
    step.moments.push(...starts.moments);
    (waits ? step.registrations : step.places).push(...starts.places);
  }
}

/** What makes an operator subscribe to one of its other streams. */
export function momentOfJoining(codebase: Codebase, downstream: Route, operator: Operator): Moment {
  const { node, frame } = operator;
  const isCombiner = downstream.passages[0]?.observable === node;
  const earlier = has(operator, 'continues') ? argumentsOf(operator).slice(0, -1) : [];
  const feeds = [
    ...(isCombiner ? [] : feedsInto(codebase, downstream)),
    ...earlier.flatMap((part) => feedsOf(codebase, part, frame)),
    ...(isQueue(operator) ? joinedFeeds(codebase, operator) : []),
    ...(isCombiner && !earlier.length ? [unknownFeed(node)] : []),
  ];
  const hears = {
    next: !has(operator, 'continues', 'catches'),
    error: has(operator, 'catches'),
    complete: has(operator, 'continues') || isQueue(operator),
  };
  return { kind: 'stream', node, feeds, routes: [downstream], hears };
}

/** The entry point of a function that is given to an operator, or is a handler of an observer. */
export function momentOfHandler(
  codebase: Codebase,
  node: ts.Node,
  routes: readonly Route[],
  handler: string,
): Moment {
  const feeds = unique(routes.flatMap((downstream) => feedsInto(codebase, downstream)));
  const hears = HANDLERS.includes(handler)
    ? { [handler]: true }
    : { error: true, complete: true, unsubscribe: true };
  return { kind: 'stream', node, feeds, routes, hears };
}
