import { cached } from '../workspace/collections';
import { directoryOf, resolvePath } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';

const templates = new WeakMap<ClassGraph, TextFile[]>();

/** The files that a source names as templates, read without parsing it. */
export function templatesOf({ workspace }: ClassGraph, { path, text }: TextFile): TextFile[] {
  return [...text.matchAll(/templateUrl\s*:\s*['"`]([^'"`]+)/g)].flatMap(
    ([, url = '']) => workspace.file(resolvePath(directoryOf(path), url)) ?? [],
  );
}

export function templateFiles(graph: ClassGraph): readonly TextFile[] {
  return cached(templates, graph, () =>
    graph.workspace.sources.flatMap((file) => templatesOf(graph, file)),
  );
}
