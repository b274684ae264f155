import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import { identifiersNamed } from '../../classes/references';
import { sourcesWithWord } from '../../classes/word-index';
import { findAll, nameText } from '../../syntax/nodes';
import { isReference } from '../../syntax/scope';
import { append } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import type { TextFile } from '../../workspace/text-file';

// Which classes do providers put in the place of a token? This reads each `{ provide: … }` from
// syntax alone, since value flow depends on it. Every class that the entry names counts, in any
// injector. A class that is named only in a factory declared elsewhere is missed.
//
//   { provide: Logger, useClass: RemoteLogger }   // RemoteLogger substitutes for Logger

const filesByProvidedName = once(({ graph }) => {
  const files = new Map<string, TextFile[]>();
  for (const file of sourcesWithWord(graph, 'provide').filter(({ path }) => !isSpec(path))) {
    const names = [...file.text.matchAll(/provide\s*:\s*([^\s,}]+)/g)].map(([, name = '']) =>
      name.replace(/[/<].*/, ''),
    );
    for (const name of new Set(names)) append(files, name, file);
  }
  return files;
});

export const substitutesFor = memoized((codebase, token: ClassInfo): InheritanceChain[] => {
  const { graph } = codebase;
  return (filesByProvidedName(codebase).get(token.name) ?? [])
    .flatMap((file) => identifiersNamed(file, token.name))
    .flatMap(({ parent }) =>
      ts.isPropertyAssignment(parent) && nameText(parent.name) === 'provide'
        ? parent.parent.properties.filter((property) => property !== parent)
        : [],
    )
    .flatMap((property) => findAll(property, ts.isIdentifier).filter(isReference))
    .flatMap((name) => graph.classNamedBy(name) ?? [])
    .filter(({ info }) => info.isOwn);
});
