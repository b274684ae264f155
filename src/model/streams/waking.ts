import type { Codebase } from '../../classes/resolver';
import type { Feed, Source } from './feeds';
import type { Operator } from './operators';
import { Reactions, type Signals } from './reactions';
import { feedsInto, type Route } from './routes';

// Which notifications come out of a stream when its sources emit, and what do they trigger? These
// functions run `TriggeredCallbacks` over a whole upstream, or over every downstream.

/** How the sources and operators of a stream behave in the situation that is asked about. */
export interface Stimulus {
  /** The notifications that a source may send. */
  signalsOf(source: Source): Signals;
  /** Whether an operator completes by itself, as `takeUntilDestroyed` does on destruction. */
  completes(operator: Operator): boolean;
}

/**
 * The notifications that come out of some upstreams. Callbacks that run on the way are collected.
 */
export function signalsFrom(
  upstreams: readonly Feed[],
  behaviour: Stimulus,
  triggered: Reactions,
): Signals {
  return merged(
    upstreams.map((upstream) => {
      if (upstream.kind !== 'stage') return behaviour.signalsOf(upstream);
      const { operator, inputs, others } = upstream;
      const isGuard = behaviour.completes(operator);
      return merged([
        triggered.through(operator, signalsFrom(inputs, behaviour, triggered), false),
        isGuard
          ? { complete: true }
          : triggered.through(operator, signalsFrom(others, behaviour, triggered), true),
      ]);
    }),
  );
}

function merged(all: readonly Signals[]): Signals {
  return {
    next: all.some(({ next }) => next),
    error: all.some(({ error }) => error),
    complete: all.some(({ complete }) => complete),
  };
}

/** What runs when the first operator of each downstream completes its stream. */
export function endingOf(codebase: Codebase, downstreams: readonly Route[]): Reactions {
  const triggered = new Reactions(codebase);
  for (const downstream of downstreams) {
    triggered
      .unsubscribing(feedsInto(codebase, downstream))
      .along(downstream, { complete: true }, 1)
      .leaving({ ...downstream, passages: downstream.passages.slice(1) });
  }
  return triggered;
}

/** What runs when a subject notifies its downstreams. By default it emits and then completes. */
export function firingAlong(
  codebase: Codebase,
  downstreams: readonly Route[],
  notifications: Signals = { next: true, complete: true },
): Reactions {
  const triggered = new Reactions(codebase);
  for (const downstream of downstreams) {
    triggered.along(downstream, notifications);
    if (
      (notifications.complete || notifications.error) &&
      !downstream.passages.some(({ isJoined }) => isJoined)
    )
      triggered.leaving(downstream);
  }
  return triggered;
}
