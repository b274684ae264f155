import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { holdsWord, sourcesWithWord } from '../../classes/word-index';
import { findAll, hasBody } from '../../syntax/nodes';
import { isReference } from '../../syntax/scope';
import { unique } from '../../workspace/collections';
import { classesProvidedFor, providersFor } from './provider-index';

/** The classes that any injector may put in the place of a token. Each that a factory names counts. */
export const substitutesFor = memoized((codebase, token: ClassInfo): InheritanceChain[] => {
  const { graph, staysNear } = codebase;
  if (staysNear && !sourcesWithWord(graph, token.name).some((file) => holdsWord(file, 'provide')))
    return [];
  const inFactories = providersFor(codebase, token.node)
    .flatMap(({ values }) => values.map(({ node }) => node).filter(hasBody))
    .flatMap((code) => findAll(code, ts.isIdentifier).filter(isReference))
    .flatMap((name) => graph.classNamedBy(name)?.info ?? []);
  return unique([...classesProvidedFor(codebase, token.node), ...inFactories])
    .filter((info) => info !== token && info.isOwn)
    .map((info) => graph.chainOf(info));
});
