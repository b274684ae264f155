import type { Codebase } from '../../classes/resolver';
import { upstreamsInto, type Downstream } from './downstream';
import { interceptorsOf } from './interceptors';
import type { Operator } from './operators';
import { TriggeredCallbacks, type Notifications } from './triggered-callbacks';
import { type Source, sourcesOf, stagesOf, type Upstream } from './upstream';

// Which notifications come out of a stream when its sources emit, and what do they trigger? These
// functions run `TriggeredCallbacks` over a whole upstream, or over every downstream.

/** How the sources and operators of a stream behave in the situation that is asked about. */
export interface SourceBehaviour {
  /** The notifications that a source may send. */
  notificationsOf(source: Source): Notifications;
  /** Whether an operator completes by itself, as `takeUntilDestroyed` does on destruction. */
  completes(operator: Operator): boolean;
}

/**
 * The notifications that come out of some upstreams. Callbacks that run on the way are collected.
 */
export function notificationsFrom(
  upstreams: readonly Upstream[],
  behaviour: SourceBehaviour,
  triggered: TriggeredCallbacks,
): Notifications {
  return merged(
    upstreams.map((upstream) => {
      if (upstream.kind !== 'stage') {
        // An interceptor may cancel a request, which then completes at once.
        const notifiers = stagesOf(interceptorsOf(triggered.codebase, upstream))
          .filter(({ operator }) => operator.name === 'takeUntil')
          .flatMap(({ others }) => others)
          .filter((other) => sourcesOf([other]).every(({ kind }) => kind !== 'request'));
        const { next: complete } = notificationsFrom(notifiers, behaviour, triggered);
        return merged([behaviour.notificationsOf(upstream), { complete }]);
      }
      const { operator, inputs, others } = upstream;
      const isGuard = behaviour.completes(operator);
      return merged([
        triggered.through(operator, notificationsFrom(inputs, behaviour, triggered), false),
        isGuard
          ? { complete: true }
          : triggered.through(operator, notificationsFrom(others, behaviour, triggered), true),
      ]);
    }),
  );
}

function merged(all: readonly Notifications[]): Notifications {
  return {
    next: all.some(({ next }) => next),
    error: all.some(({ error }) => error),
    complete: all.some(({ complete }) => complete),
  };
}

/** What runs when the first operator of each downstream completes its stream. */
export function triggeredByCompletion(
  codebase: Codebase,
  downstreams: readonly Downstream[],
): TriggeredCallbacks {
  const triggered = new TriggeredCallbacks(codebase);
  for (const downstream of downstreams) {
    triggered
      .unsubscribing(upstreamsInto(codebase, downstream))
      .along(downstream, { complete: true }, 1)
      .leaving({ ...downstream, operatorSteps: downstream.operatorSteps.slice(1) });
  }
  return triggered;
}

/** What runs when a subject notifies its downstreams. By default it emits and then completes. */
export function triggeredByEmission(
  codebase: Codebase,
  downstreams: readonly Downstream[],
  notifications: Notifications = { next: true, complete: true },
): TriggeredCallbacks {
  const triggered = new TriggeredCallbacks(codebase);
  for (const downstream of downstreams) {
    triggered.along(downstream, notifications);
    if (
      (notifications.complete || notifications.error) &&
      !downstream.operatorSteps.some(({ isJoined }) => isJoined)
    )
      triggered.leaving(downstream);
  }
  return triggered;
}
