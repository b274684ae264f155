import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { isInlineFunction, isNullish, methodCallOn, nameText, unwrap } from '../../classes/syntax';
import { RXJS } from '../../known/packages';
import { downstreamOf } from '../../model/streams/downstream';
import { packageCall, type Stream } from '../../model/streams/stream';
import { cached } from '../../workspace/collections';
import type { Migration } from '../migration';
import { type Site, streamsOf } from './resource';
import { teardownsOf, upstreamOf } from './upstream';

/** Code that runs at the moment when a site's stream is ended. */
export interface Ending {
  /** A function, or an observer. */
  readonly code: ts.Node;
  /** It runs only if the stream completes, and so takes teardown for success. */
  readonly needsCompletion: boolean;
}

/** Operators that emit, or raise an error, when their source completes. */
export const FLUSHING_OPERATORS = [
  ...[
    'last',
    'takeLast',
    'toArray',
    'reduce',
    'count',
    'max',
    'min',
    'endWith',
    'concatWith',
    'materialize',
  ],
  ...[
    'defaultIfEmpty',
    'isEmpty',
    'every',
    'find',
    'findIndex',
    'first',
    'single',
    'elementAt',
    'throwIfEmpty',
  ],
  ...[
    'debounce',
    'debounceTime',
    'buffer',
    'bufferCount',
    'bufferTime',
    'bufferWhen',
    'bufferToggle',
  ],
];

const endingsBySite = new WeakMap<Site, Ending[]>();

export function endingsOf(migration: Migration, site: Site): readonly Ending[] {
  return cached(endingsBySite, site, () => {
    const { graph } = migration;
    const own = streamsOf(site);
    const later = own.flatMap((stream) => downstreamOf(graph, stream));
    const earlier = upstreamOf(migration, site);
    const finalizers = [...earlier, ...later].flatMap((stream) => [
      ...finalizersIn(graph, stream),
      ...teardownsOf(migration, stream),
    ]);
    const callbacks =
      site.kind === 'kept'
        ? site.entries.filter(({ form }) => form === 'callback').map(({ value }) => value)
        : [];
    const completions =
      site.kind === 'kept'
        ? []
        : [
            ...own.flatMap((stream) =>
              completionsIn(migration, stream, stream.operators.indexOf(site.node) + 1, later),
            ),
            ...later.flatMap((stream) => completionsIn(migration, stream, 0, later)),
          ];
    return [
      ...[...finalizers, ...callbacks].map((code) => ({ code, needsCompletion: false })),
      ...completions.map((code) => ({ code, needsCompletion: true })),
    ];
  });
}

function finalizersIn(graph: ClassGraph, { operators, subscribe }: Stream): ts.Node[] {
  const chained = subscribe && methodCallOn(subscribe);
  const added = chained?.name === 'add' ? chained.call.arguments : [];
  const piped = operators.filter(ts.isCallExpression).flatMap((operator) => {
    const name = packageCall(graph, operator, RXJS, ['finalize', 'tap']);
    return name === 'finalize'
      ? operator.arguments
      : name
        ? handlersIn(operator.arguments[0], ['finalize', 'unsubscribe'])
        : [];
  });
  return [...piped, ...added];
}

function handlersIn(observer: ts.Expression | undefined, names: readonly string[]): ts.Node[] {
  const node = observer && unwrap(observer);
  return (node && ts.isObjectLiteralExpression(node) ? node.properties : [])
    .filter(
      (property) =>
        ts.isSpreadAssignment(property) || names.includes(nameText(property.name) ?? ''),
    )
    .map((property) => (ts.isPropertyAssignment(property) ? property.initializer : property));
}

/** What hears of completion from the operator at `from` on. */
function completionsIn(
  { graph, resolver }: Migration,
  stream: Stream,
  from: number,
  later: readonly Stream[],
): ts.Node[] {
  const operators = stream.operators.slice(from).filter(ts.isCallExpression);
  const listeners = [
    ...operators.filter((operator) => packageCall(graph, operator, RXJS, ['tap'])),
    ...(stream.subscribe ? [stream.subscribe] : []),
  ];
  const flushing = operators.filter((operator) =>
    packageCall(graph, operator, RXJS, FLUSHING_OPERATORS),
  );
  if (
    flushing.length ||
    (from === 0 && packageCall(graph, stream.source, RXJS, ['forkJoin', 'concat']))
  ) {
    const receivers = [...listeners, ...later.flatMap(({ subscribe }) => subscribe ?? [])];
    const recoveries = operators.filter((operator) =>
      packageCall(graph, operator, RXJS, ['catchError']),
    );
    // With no default value, first() has only an error to give.
    const onlyFails =
      !recoveries.length &&
      flushing.length > 0 &&
      flushing.every(
        (operator) =>
          operator.arguments.length < 2 && packageCall(graph, operator, RXJS, ['first']),
      );
    return [...receivers, ...recoveries].flatMap(({ arguments: all }) =>
      all.flatMap((argument, index) => {
        if (ts.isObjectLiteralExpression(argument))
          return handlersIn(argument, [...(onlyFails ? [] : ['next']), 'error', 'complete']);
        return onlyFails && index === 0 && isInlineFunction(argument) ? [] : [argument];
      }),
    );
  }
  return listeners.flatMap(({ arguments: [first, , onComplete] }) => {
    const observer = first && unwrap(first);
    const isOpaque =
      observer &&
      !isInlineFunction(observer) &&
      !ts.isObjectLiteralExpression(observer) &&
      !isNullish(observer) &&
      !resolver.isCallable(observer);
    return [
      ...(isOpaque ? [observer] : handlersIn(observer, ['complete'])),
      ...(onComplete ? [onComplete] : []),
    ];
  });
}
