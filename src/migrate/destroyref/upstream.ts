import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import { importBehind } from '../../classes/imports';
import { throughConstants } from '../../classes/scope';
import { selfMemberName, usesOf } from '../../classes/self-uses';
import {
  assignmentTo,
  type FunctionWithBody,
  hasBody,
  isInlineFunction,
  resultsOf,
  unwrap,
} from '../../classes/syntax';
import { RXJS } from '../../known/packages';
import { COMBINERS } from '../../model/streams/downstream';
import {
  OUTLIVING_OPERATORS,
  packageCall,
  type Stream,
  streamOf,
} from '../../model/streams/stream';
import { cached } from '../../workspace/collections';
import type { Migration } from '../migration';
import { type Site, streamsOf } from './resource';

const MAX_STREAMS = 40;
/** These subscribe to their arguments, or to what those return. */
const NESTING = [
  ...OUTLIVING_OPERATORS,
  ...COMBINERS,
  'defer',
  'iif',
  'catchError',
  'withLatestFrom',
];

const upstreamBySite = new WeakMap<Site, Stream[]>();

/** A site's streams and those that they are built from, as far as the workspace's own code shows them. */
export function upstreamOf(migration: Migration, site: Site): readonly Stream[] {
  return cached(upstreamBySite, site, () =>
    streamsOf(site).flatMap((stream) => streamsBehind(migration, stream)),
  );
}

function streamsBehind(migration: Migration, start: Stream): Stream[] {
  const found = new Map([[start.observable, start]]);
  for (const { source, operators } of found.values()) {
    for (const part of found.size < MAX_STREAMS
      ? [source, ...operators].flatMap((node) => partsOf(migration, node))
      : []) {
      const stream = streamOf(part);
      if (!found.has(stream.observable)) found.set(stream.observable, stream);
    }
  }
  return [...found.values()];
}

function returnedBy(code: FunctionWithBody): ts.Expression[] {
  return resultsOf(code).filter((result) => !!result);
}

/** The expressions that may give the observables behind a source or an operator. */
function partsOf(migration: Migration, expression: ts.Expression): ts.Expression[] {
  const { graph, resolver } = migration;
  const node = throughConstants(expression);
  if (node !== unwrap(expression)) return [node];
  if (isInlineFunction(node)) return returnedBy(node);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isArrayLiteralExpression(node)) return [...node.elements];
  if (ts.isCallExpression(node) && importBehind(node.expression)?.specifier.startsWith(RXJS)) {
    return packageCall(graph, node, RXJS, NESTING) ? [...node.arguments] : [];
  }
  const named = ts.isCallExpression(node) ? unwrap(node.expression) : node;
  if (!ts.isPropertyAccessExpression(named) && !(ts.isIdentifier(named) && named !== node))
    return [];
  const owner = enclosingClass(node);
  const member = owner && graph.lineageOf(owner).find(selfMemberName(named) ?? '')?.member;
  const assigned = member
    ? usesOf(member.owner, member.name).flatMap((use) => assignmentTo(use.node)?.right ?? [])
    : [];
  const declarations = member
    ? [member.node]
    : resolver
        .declarationsOf(named)
        .flatMap((origin) => (origin.kind === 'own' ? [origin.node] : []));
  return [
    ...assigned,
    ...declarations.flatMap((declaration) => {
      if (hasBody(declaration)) return returnedBy(declaration);
      return (ts.isPropertyDeclaration(declaration) || ts.isVariableDeclaration(declaration)) &&
        declaration.initializer
        ? [declaration.initializer]
        : [];
    }),
  ];
}

/** The functions that `new Observable((subscriber) => …)` returns for its own teardown. */
export function teardownsOf({ graph }: Migration, { source }: Stream): ts.Expression[] {
  const [producer] =
    ts.isNewExpression(source) && packageCall(graph, source, RXJS, ['Observable'])
      ? (source.arguments ?? [])
      : [];
  return producer && isInlineFunction(producer)
    ? returnedBy(producer).filter(isInlineFunction)
    : [];
}
