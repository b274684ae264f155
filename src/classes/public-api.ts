import ts from 'typescript';
import { exportsOf } from '../syntax/exports';
import { importedBy } from '../syntax/imports';
import { declarationOf } from '../syntax/scope';
import { closure } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import { isOwnSource } from '../workspace/workspace';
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

const publicNodesOf = once(({ workspace }: ClassGraph): Set<ts.Node> => {
  const nodes = new Set<ts.Node>();
  const request = (specifier: string, name: string, importer: TextFile): string[] => {
    const path = workspace.resolve(specifier, importer);
    return path && isOwnSource(path) ? [`${path}\0${name}`] : [];
  };
  closure(
    workspace.libraries
      .filter(({ mayBePublished }) => mayBePublished)
      .map(({ file }) => `${file}\0*`),
    (key) => {
      const [path = '', wanted = '*'] = key.split('\0');
      const file = workspace.file(path);
      if (!file) return [];
      const { named, stars } = exportsOf(file.ast);
      const entries = [...named].filter(([name]) => wanted === '*' || name === wanted);
      const passedOn = entries.flatMap(([, entry]) => {
        if (!('node' in entry)) return request(entry.specifier, entry.name, file);
        const declaration =
          (ts.isIdentifier(entry.node) && declarationOf(entry.node)) || entry.node;
        nodes.add(declaration);
        const imported = importedBy(declaration);
        return imported ? request(imported.specifier, imported.name, file) : [];
      });
      return [...passedOn, ...stars.flatMap((star) => request(star, wanted, file))];
    },
  );
  return nodes;
});
