import ts from 'typescript';
import { exportsOf } from '../syntax/exports';
import { closure } from '../workspace/collections';
import { fileOf } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';
import { once } from './memo';

/** Whether a published library exports a declaration, so that code outside the workspace may use it. */
export function isPublicApi(graph: ClassGraph, node: ts.Node): boolean {
  if (!graph.workspace.libraries.length) return false;
  const declaration = ts.findAncestor(
    node,
    (candidate) => ts.isVariableDeclaration(candidate) || ts.isSourceFile(candidate.parent),
  );
  return publicNodesOf(graph).has(declaration ?? node);
}

const publicNodesOf = once(({ workspace, names }: ClassGraph): Set<ts.Node> => {
  const entries = workspace.libraries
    .filter(({ mayBePublished }) => mayBePublished)
    .flatMap(({ file }) => workspace.file(file)?.ast ?? []);
  return closure<ts.Node>(entries, (module) => {
    if (!ts.isSourceFile(module)) return [];
    const { named, stars } = exportsOf(module);
    return [
      ...stars.flatMap((star) => workspace.importedSource(star, fileOf(module))?.ast ?? []),
      ...[...named.keys()]
        .map((name) => names.exportOf(module, name))
        .flatMap((found) => (found?.kind === 'own' ? found.node : [])),
    ];
  });
});
