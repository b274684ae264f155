import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import { throughConstants } from '../../classes/scope';
import { hostOf } from '../../classes/self-uses';
import {
  calleeName,
  callTaking,
  findAll,
  hasModifier,
  isInlineFunction,
  nameText,
  resultsOf,
  unwrap,
} from '../../classes/syntax';
import { RXJS, RXJS_INTEROP } from '../../known/packages';
import { isDestroyNotifier } from '../../model/lifetimes/notifiers';
import { downstreamOf, isLeftToTemplate } from '../../model/streams/downstream';
import {
  isUntilOperator,
  OUTLIVING_OPERATORS,
  packageCall,
  type Stream,
  streamOf,
  streamThrough,
} from '../../model/streams/stream';
import { wordPattern } from '../../workspace/text';
import type { Rule } from '../rule';

// An operator with a plain argument that closes the last pipe has nothing after it.
const MAY_HAVE_FOLLOWER =
  /\b(?:takeUntil|takeUntilDestroyed|untilDestroyed)(?:\s+as\b|\s*<|\s*\((?![^()]*\)\s*,?\s*\)(?!\s*(?:\.pipe|\/))))/;
const OUTLIVING = wordPattern(OUTLIVING_OPERATORS);

export const unsafeTakeUntil: Rule = {
  name: 'unsafe-take-until',
  severity: 'warning',
  summary: 'An operator after takeUntil keeps an inner stream alive.',
  rationale:
    'takeUntil only ends what stands before it. An operator such as switchMap stays subscribed to its inner stream.',
  mayApply: ({ text }) => MAY_HAVE_FOLLOWER.test(text) && OUTLIVING.test(text),
  check: (file, { graph }) =>
    findAll(file.ast, ts.isCallExpression).flatMap((call) => {
      const stream = isUntilOperator(graph, call) ? streamThrough(call) : undefined;
      if (!stream) return [];
      const later = stream.operators.slice(stream.operators.indexOf(call) + 1);
      const culprit = later
        .filter(ts.isCallExpression)
        .find((operator) => outlivesSource(graph, operator));
      if (
        !culprit ||
        later.some((operator) => isUntilOperator(graph, operator)) ||
        !endsOnDestroy(graph, call) ||
        isEndedFurtherOn(graph, stream)
      )
        return [];
      return [
        {
          node: call,
          owner: enclosingClass(call),
          member: nameText(hostOf(call)?.name) ?? (hostOf(call) ? 'constructor' : ''),
          message: `${calleeName(culprit)} comes after ${calleeName(call)}, so the stream that it subscribes to can outlive the instance.`,
          advice: `Move ${calleeName(call)} after ${calleeName(culprit)}.`,
          related: [{ node: culprit, message: 'stays subscribed' }],
        },
      ];
    }),
};

function isEndedFurtherOn(graph: ClassGraph, stream: Stream): boolean {
  const isEnded = ({ operators }: Stream): boolean =>
    operators.some((operator) => isUntilOperator(graph, operator));
  const isSignal = ({ observable }: Stream): boolean =>
    !!packageCall(graph, callTaking(observable), RXJS_INTEROP, ['toSignal']);
  const later = downstreamOf(graph, stream);
  return (
    later.some(isEnded) || [stream, ...later].some(isSignal) || isLeftToTemplate(graph, stream)
  );
}

/** Any other notifier may well be meant to end only a part, as in `takeUntil(drop$), repeat()`. */
function endsOnDestroy(graph: ClassGraph, call: ts.CallExpression): boolean {
  if (!packageCall(graph, call, RXJS, ['takeUntil'])) return true;
  const owner = enclosingClass(call);
  const [notifier] = call.arguments;
  return (
    !!owner &&
    !!notifier &&
    graph.lineagesWith(owner).some((link) => isDestroyNotifier(graph, link, notifier))
  );
}

function outlivesSource(graph: ClassGraph, operator: ts.CallExpression): boolean {
  if (!packageCall(graph, operator, RXJS, OUTLIVING_OPERATORS)) return false;
  const inner = operator.arguments
    .map(unwrap)
    .flatMap((argument): (ts.Expression | undefined)[] => {
      if (!isInlineFunction(argument)) return [argument];
      if (hasModifier(argument, ts.SyntaxKind.AsyncKeyword)) return [];
      return resultsOf(argument);
    });
  return (
    !operator.arguments.length || inner.some((stream) => stream && !endsByItself(graph, stream))
  );
}

function endsByItself(graph: ClassGraph, expression: ts.Expression): boolean {
  const node = throughConstants(expression);
  if (ts.isConditionalExpression(node))
    return endsByItself(graph, node.whenTrue) && endsByItself(graph, node.whenFalse);
  const { source, operators } = streamOf(node);
  const last = operators.findLast(
    (operator) =>
      isUntilOperator(graph, operator) || packageCall(graph, operator, RXJS, OUTLIVING_OPERATORS),
  );
  if (last) return isUntilOperator(graph, last);
  return (
    /^(from\(\s*)?(\[|Promise\.(resolve|reject)\()/.test(source.getText()) ||
    !!packageCall(graph, source, RXJS, ['of', 'throwError']) ||
    !!graph.packageExport(source, RXJS, ['EMPTY'])
  );
}
