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
  feeds: readonly Feed[],
  stimulus: Stimulus,
  reactions: Reactions,
): Signals {
  return merged(
    feeds.map((feed) => {
      if (feed.kind !== 'stage') return stimulus.signalsOf(feed);
      const { operator, inputs, others } = feed;
      const isGuard = stimulus.completes(operator);
      return merged([
        reactions.through(operator, signalsFrom(inputs, stimulus, reactions), false),
        isGuard
          ? { complete: true }
          : reactions.through(operator, signalsFrom(others, stimulus, reactions), true),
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
export function endingOf(codebase: Codebase, routes: readonly Route[]): Reactions {
  const reactions = new Reactions(codebase);
  for (const route of routes) {
    reactions
      .unsubscribing(feedsInto(codebase, route))
      .along(route, { complete: true }, 1)
      .leaving({ ...route, passages: route.passages.slice(1) });
  }
  return reactions;
}

/** What runs when a subject notifies its downstreams. By default it emits and then completes. */
export function firingAlong(
  codebase: Codebase,
  routes: readonly Route[],
  signals: Signals = { next: true, complete: true },
): Reactions {
  const reactions = new Reactions(codebase);
  for (const route of routes) {
    reactions.along(route, signals);
    if ((signals.complete || signals.error) && !route.passages.some(({ isJoined }) => isJoined))
      reactions.leaving(route);
  }
  return reactions;
}
