import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import { streamThrough } from '../../model/streams/stream';
import { asMethodCall, calleeName } from '../../syntax/nodes';
import { excerpt } from '../../workspace/text';
import { callsNamed, memberNameAt } from '../leaks/describe';
import { type MisplacedGuard, misplacedGuardsIn } from '../leaks/misplaced-guards';
import type { Rule, Violation } from '../rule';

export const unsafeTakeUntil: Rule = {
  name: 'unsafe-take-until',
  severity: 'warning',
  summary: 'An operator stays subscribed in spite of takeUntil.',
  rationale:
    'takeUntil only ends what stands before it. An operator such as switchMap stays subscribed to its inner stream, and shareReplay to its source.',
  words: ['pipe'],
  check: (file, context) =>
    callsNamed(file, ['pipe'])
      .filter((pipe) => asMethodCall(pipe))
      .flatMap((pipe) => misplacedGuardsIn(context, pipe))
      .map(describe),
};

function describe({ guard, culprit, flaw }: MisplacedGuard): Violation {
  const { written: node } = guard;
  const name = (ts.isCallExpression(node) && calleeName(node)) || excerpt(node.getText());
  const messages = {
    inner: `${culprit.name} comes after ${name}, so the stream that it subscribes to can outlive the instance.`,
    again: `${culprit.name} comes after ${name}, so it can subscribe again once the instance is gone.`,
    source: `${culprit.name} comes before ${name}, and stays subscribed to its source once the instance is gone.`,
  };
  return {
    node,
    excerpt: streamThrough(node)?.observable,
    owner: enclosingClass(node),
    member: memberNameAt(node),
    message: messages[flaw],
    advice:
      flaw === 'source'
        ? `Put ${name} before ${culprit.name} too, or use shareReplay with refCount: true.`
        : `Move ${name} after ${culprit.name}.`,
    related: [{ node: culprit.written, message: 'This stays subscribed.' }],
  };
}
