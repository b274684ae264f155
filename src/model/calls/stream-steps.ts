import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { HANDLERS } from '../../known/operators';
import { unique } from '../../workspace/collections';
import { upstreamsInto, type Downstream } from '../streams/downstream';
import { argumentsOf, hasTrait, isQueue, type Operator } from '../streams/operators';
import { upstreamsOf, joinedUpstreams, mayEmitAtOnce, unknownUpstream } from '../streams/upstream';
import { CallerStep, emptyStep, EntryPoint } from './caller-step';

// Finds the entry points of a stream's callbacks: what notifies them, and what subscribes.

/** Adds what subscribes to a stream, given its downstream from the step at `from`. */
export function addStarts(
  codebase: Codebase,
  downstream: Downstream,
  from: number,
  step: CallerStep,
): void {
  const { operatorSteps, consumer } = downstream;
  for (const [index, operatorStep] of operatorSteps.entries()) {
    const { operator, isJoined } = operatorStep;
    if (index < from) continue;
    if (!operator.traits) step.entryPoints.push({ kind: 'unknown', node: operator.node });
    else if (hasTrait(operator, 'resubscribes'))
      step.entryPoints.push({ kind: 'later', node: operator.node });
    else if (isJoined && hasTrait(operator, 'joinsLate')) {
      step.entryPoints.push(
        entryPointOfJoining(
          codebase,
          { operatorSteps: operatorSteps.slice(index), consumer },
          operator,
        ),
      );
    }
  }
  const { kind, node } = consumer;
  if (kind === 'unknown') step.entryPoints.push({ kind, node });
  else if (kind === 'template' || kind === 'output') step.entryPoints.push({ kind: 'view', node });
  else step.places.push(node);
}

/** Subscribing may run a stream's callbacks at once, unless all its sources are asynchronous. */
export function addSubscribers(
  codebase: Codebase,
  downstreams: readonly Downstream[],
  from: number,
  step: CallerStep,
): void {
  for (const downstream of downstreams) {
    const starts = emptyStep();
    addStarts(codebase, downstream, from, starts);
    const waits = !mayEmitAtOnce(upstreamsInto(codebase, downstream));
    step.entryPoints.push(...starts.entryPoints);
    (waits ? step.registrations : step.places).push(...starts.places);
  }
}

/** What makes an operator subscribe to one of its other streams. */
export function entryPointOfJoining(
  codebase: Codebase,
  downstream: Downstream,
  operator: Operator,
): EntryPoint {
  const { node, frame } = operator;
  const isCombiner = downstream.operatorSteps[0]?.observable === node;
  const earlier = hasTrait(operator, 'continues') ? argumentsOf(operator).slice(0, -1) : [];
  const feeds = [
    ...(isCombiner ? [] : upstreamsInto(codebase, downstream)),
    ...earlier.flatMap((part) => upstreamsOf(codebase, part, frame)),
    ...(isQueue(operator) ? joinedUpstreams(codebase, operator) : []),
    ...(isCombiner && !earlier.length ? [unknownUpstream(node)] : []),
  ];
  const hears = {
    next: !hasTrait(operator, 'continues', 'catches'),
    error: hasTrait(operator, 'catches'),
    complete: hasTrait(operator, 'continues') || isQueue(operator),
  };
  return { kind: 'stream', node, upstreams: feeds, downstreams: [downstream], hears };
}

/** The entry point of a function that is given to an operator, or is a handler of an observer. */
export function entryPointOfHandler(
  codebase: Codebase,
  node: ts.Node,
  routes: readonly Downstream[],
  handler: string,
): EntryPoint {
  const feeds = unique(routes.flatMap((downstream) => upstreamsInto(codebase, downstream)));
  const hears = HANDLERS.includes(handler)
    ? { [handler]: true }
    : { error: true, complete: true, unsubscribe: true };
  return { kind: 'stream', node, upstreams: feeds, downstreams: routes, hears };
}
