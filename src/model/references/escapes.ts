import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { classExtending, importersOf, referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { selfUses } from '../../classes/self-uses';
import { UNTIL_DESTROY } from '../../known/packages';
import { callTaking, nameText, withWrappers } from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { renderingsOf } from '../templates/matching';
import { templateUsesOf } from '../templates/template-facts';

// Can other code get hold of an instance of a class, and so use it under any type? It cannot, if
// the class keeps `this` to itself, no template has a `#ref` on it, and its name is only extended,
// exported, or listed for a module or a template. Every other use is an escape.
//
//   imports: [Card]                            no escape
//   { provide: HOST, useExisting: Card }       an escape

/** The places where a class, or one of its bases, gives `this` away. */
export const selfEscapesOf = memoized((codebase, info: ClassInfo): readonly ts.Node[] => {
  const { graph } = codebase;
  const isSafe = (self: ts.Node): boolean => {
    const call = callTaking(self);
    return call
      ? !!graph.packageExport(call.expression, UNTIL_DESTROY, ['untilDestroyed'])
      : ts.isElementAccessExpression(withWrappers(self).parent);
  };
  return graph
    .chainOf(info)
    .classes.flatMap((each) => [
      ...selfUses(each).handedOut.filter((self) => !isSafe(self)),
      ...templateUsesOf(codebase, each, 'this').map(({ source }) => source.node),
    ]);
});

/** The components whose template has a `#ref` on an element of a class, or cannot be read. */
export const templatesReferringTo = memoized((codebase, info: ClassInfo): readonly ClassInfo[] =>
  renderingsOf(codebase, info)
    .filter(({ element }) => element?.references.length !== 0)
    .map(({ host }) => host),
);

/** Whether the name of a class is in a spec, is extended, or is listed for a module or a template. */
export function givesNoInstance(name: ts.Node): boolean {
  const list = ts.findAncestor(name, ts.isPropertyAssignment);
  const isListed =
    ['declarations', 'imports', 'exports'].includes(nameText(list?.name) ?? '') &&
    !!ts.findAncestor(list, ts.isDecorator);
  return isListed || isSpec(fileOf(name).path) || !!classExtending(name);
}

export const escapesOf = memoized((codebase, info: ClassInfo): readonly ts.Node[] => {
  const isSafe = (name: ts.Node): boolean => ts.isExportSpecifier(name) || givesNoInstance(name);
  return [
    ...selfEscapesOf(codebase, info),
    ...templatesReferringTo(codebase, info).map(({ nameNode }) => nameNode),
    ...referencesToClass(codebase.graph, info).filter((name) => !isSafe(name)),
  ];
});

/** The paths of a file, and of all in the application that import it however indirectly. */
const loadersOf = memoized(({ graph }, file: TextFile): Set<string> => {
  const loaders = closure([file], (each) =>
    importersOf(graph, each).filter(({ path }) => !isSpec(path)),
  );
  return new Set([...loaders].map(({ path }) => path));
});

/** An object gets from one file to another only if some file loads both. */
export function mayMeet(codebase: Codebase, first: TextFile, second: TextFile): boolean {
  const loaders = loadersOf(codebase, first);
  for (const path of loadersOf(codebase, second)) if (loaders.has(path)) return true;
  return false;
}
