import type { Codebase } from '../../classes/resolver';
import type { Feed, Source } from './feeds';
import type { Operator } from './operators';
import { Reactions, type Signals } from './reactions';
import { feedsInto, type Route } from './routes';

/** What may be done to the sources of a stream. */
export interface Stimulus {
  /** The notifications that a source may send. */
  signalsOf(source: Source): Signals;
  /** Whether an operator completes by itself, as one does that waits for destruction. */
  completes(operator: Operator): boolean;
}

/** The notifications that come out of some feeds. What runs on the way is added to `reactions`. */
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

/** What runs when the operator that opens a route completes its stream. */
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

/** What runs when a subject notifies along its routes. A notifier emits and completes. */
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
