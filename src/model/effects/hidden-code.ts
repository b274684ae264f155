import ts from 'typescript';
import { classesIn, type ClassInfo, type Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { calleeName, unwrap } from '../../classes/syntax';
import { sourcesWithWord } from '../../classes/word-index';
import { BUILT_IN } from '../../known/packages';
import type { LibraryName } from '../../known/rows';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import type { Frame } from '../flow/frame';
import { memoized, once } from '../flow/memo';
import { valuesOf } from '../flow/values';

// Code of the workspace that runs where no call of it is written.

/** The names of the workspace's getters and setters. No other name needs a closer look. */
export const accessorNames = memoized(({ graph }, keyword: 'get' | 'set'): Set<string> => {
  const declared = new RegExp(
    String.raw`\b${keyword}\s+['"]?(#?[\w$]+)['"]?\s*\(|\bdefineProperty\([^;]*?,\s*['"]([\w$]+)['"]`,
    'g',
  );
  return new Set(
    sourcesWithWord(graph, keyword)
      .filter(({ path }) => !isSpec(path))
      .flatMap(({ text }) =>
        [...text.matchAll(declared)].map(([, name, defined = '']) => name ?? defined),
      ),
  );
});

const CONVERSIONS = ['toString', 'toJSON', 'valueOf'];

export const conversionsIn = once(({ graph }): Member[] =>
  unique(CONVERSIONS.flatMap((name) => sourcesWithWord(graph, name)))
    .filter(({ text }) => /(?<![.\w$])(toString|toJSON|valueOf)\s*\(/.test(text))
    .flatMap(classesIn)
    .flatMap(({ members }) => CONVERSIONS.flatMap((name) => members.get(name) ?? [])),
);

/** A class of the workspace that extends a library's may stand wherever that one's type does. */
export function overridesOf(codebase: Codebase, { library, holder, name }: LibraryName): ts.Node[] {
  return heirsOfLibraries(codebase)
    .filter((info) => info.members.has(name))
    .filter((info) => {
      const { top, classes } = codebase.graph.lineageOf(info);
      const base = top.info.baseExpression?.getText();
      return library === BUILT_IN
        ? holder?.replace(/^Readonly/, '') === base
        : classes.some((other) => !other.isOwn && other.name === holder);
    })
    .flatMap(({ members }) => members.get(name)?.code ?? []);
}

const heirsOfLibraries = once(({ graph }): ClassInfo[] =>
  sourcesWithWord(graph, 'extends')
    .filter(
      (file) => !isSpec(file.path) && !graph.scannedBases(file)?.imported.every(({ home }) => home),
    )
    .flatMap(classesIn)
    .filter((info) => {
      const { parent, gap } = graph.lineageOf(info);
      return parent ? !parent.info.isOwn : !!gap;
    })
    .flatMap((info) => [info, ...graph.descendantsOf(info)]),
);

export function mayBeOnProxy(codebase: Codebase, access: ts.Expression, frame: Frame): boolean {
  const node = unwrap(access);
  return (
    sourcesWithWord(codebase.graph, 'Proxy').length > 0 &&
    (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) &&
    valuesOf(codebase, node.expression, frame).some(
      ({ node: made }) => ts.isNewExpression(made) && calleeName(made) === 'Proxy',
    )
  );
}
