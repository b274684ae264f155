import type ts from 'typescript';
import { type Answer, anyOf, doubtOf, NO, unknown, yes } from '../flow/answer';
import { hasTrait } from './operators';
import type { Upstream, Source, OperatorStage } from './upstream';

// Does a stream stay subscribed forever, if nothing unsubscribes from it? This walks upstream. An
// operator such as `take` gives no, one that may complete the stream or is not known gives unknown,
// and the caller judges each source that never completes. A yes is a proof.
//
//   interval(1000).pipe(map(format))   // yes, if the caller counts the timer
//   interval(1000).pipe(take(3))       // no

/** `isEndless` judges the sources that never complete. */
export function endlessSource(
  upstreams: readonly Upstream[],
  isEndless: (source: Source) => Answer,
): Answer {
  const answers = upstreams.map((upstream) => {
    if (upstream.kind === 'stage') return endlessIn(upstream, isEndless);
    if (['immediate', 'once', 'request', 'event', 'never'].includes(upstream.kind)) return NO;
    return isEndless(upstream);
  });
  // The stream is only one of these alternatives, so they must all agree.
  const [first = NO] = answers;
  return answers.every(({ is }) => is === first.is)
    ? first
    : unknown(doubtOf(anyOf(answers)) ?? nodeOfUpstream(upstreams[0] as Upstream));
}

/** Whether a stream is shown to go on until it is unsubscribed from, whoever holds its source. */
export function neverCompletes(
  upstreams: readonly Upstream[],
  goesOn = ({ kind }: Source): boolean => ['events', 'subject', 'clock'].includes(kind),
): boolean {
  const isEndless = (source: Source): Answer => (goesOn(source) ? yes : unknown)(source.value.node);
  return endlessSource(upstreams, isEndless).is === 'yes';
}

export function nodeOfUpstream(upstream: Upstream): ts.Node {
  return upstream.kind === 'stage' ? upstream.operator.node : upstream.value.node;
}

function endlessIn(
  { operator, inputs, others }: OperatorStage,
  isEndless: (source: Source) => Answer,
): Answer {
  if (!operator.traits) return unknown(operator.node);
  if (hasTrait(operator, 'limits')) return NO;
  const joined =
    hasTrait(operator, 'isSteered') || (!hasTrait(operator, 'outlives') && inputs.length)
      ? []
      : others;
  const answer = anyOf([
    endlessSource(inputs, isEndless),
    ...(hasTrait(operator, 'projects')
      ? [endlessSource(joined, isEndless)]
      : joined.map((upstream) => endlessSource([upstream], isEndless))),
  ]);
  if (answer.is === 'no')
    return hasTrait(operator, 'continues') && hasTrait(operator, 'resubscribes')
      ? unknown(operator.node)
      : NO;
  return hasTrait(operator, 'stops') ? unknown(operator.node) : answer;
}
