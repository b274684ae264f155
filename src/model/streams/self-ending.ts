import type ts from 'typescript';
import { type Answer, anyOf, doubtOf, NO, unknown, yes } from '../flow/answer';
import type { Feed, Source, Stage } from './feeds';
import { has } from './operators';

/**
 * Whether a stream stays subscribed to some source for good, if nothing outside ends it. A yes
 * names that source. `isEndless` says which of the sources that never complete count.
 */
export function endlessSource(
  feeds: readonly Feed[],
  isEndless: (source: Source) => Answer,
): Answer & { readonly source?: Source } {
  const answers = feeds.map((feed) => {
    if (feed.kind === 'stage') return endlessIn(feed, isEndless);
    if (['immediate', 'once', 'request', 'event', 'never'].includes(feed.kind)) return NO;
    return { ...isEndless(feed), source: feed };
  });
  // Only one of the feeds is the stream, so it takes all to say yes.
  const [first = NO] = answers;
  return answers.every(({ is }) => is === first.is)
    ? first
    : unknown(doubtOf(anyOf(answers)) ?? nodeOfFeed(feeds[0] as Feed));
}

export function nodeOfFeed(feed: Feed): ts.Node {
  return feed.kind === 'stage' ? feed.operator.node : feed.value.node;
}

function endlessIn(
  { operator, inputs, others }: Stage,
  isEndless: (source: Source) => Answer,
): Answer {
  if (!operator.traits) return unknown(operator.node);
  if (has(operator, 'limits')) return NO;
  const joined =
    has(operator, 'isSteered') || (!has(operator, 'outlives') && inputs.length) ? [] : others;
  const answer = anyOf([
    endlessSource(inputs, isEndless),
    ...(has(operator, 'projects')
      ? [endlessSource(joined, isEndless)]
      : joined.map((feed) => endlessSource([feed], isEndless))),
  ]);
  if (answer.is === 'no')
    return has(operator, 'continues') && has(operator, 'resubscribes')
      ? unknown(operator.node)
      : NO;
  return has(operator, 'stops') ? unknown(operator.node) : answer;
}

/** Whether a stream may never complete, whatever keeps its sources. */
export function mayGoOn(feeds: readonly Feed[]): Answer {
  return endlessSource(feeds, ({ kind, value }) =>
    kind === 'subject' || kind === 'events' || kind === 'clock'
      ? yes(value.node)
      : unknown(value.node),
  );
}
