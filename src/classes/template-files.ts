import { directoryOf, resolvePath } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';
import { once } from './memo';

/** The files that a source names as templates, read without parsing it. */
export function templatesOf({ workspace }: ClassGraph, { path, text }: TextFile): TextFile[] {
  return [...text.matchAll(/templateUrl\s*:\s*['"`]([^'"`]+)/g)].flatMap(
    ([, url = '']) => workspace.file(resolvePath(directoryOf(path), url)) ?? [],
  );
}

export const templateFiles = once((graph: ClassGraph): readonly TextFile[] =>
  graph.workspace.sources.flatMap((file) => templatesOf(graph, file)),
);
