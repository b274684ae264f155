import { cached } from '../workspace/collections';
import { directoryOf, resolvePath } from '../workspace/paths';
import { escapeRegExp } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';

// Searches of plain text. They parse nothing, and err towards finding a mention.

const templates = new WeakMap<ClassGraph, TextFile[]>();
const outsiders = new WeakMap<ClassGraph, Map<string, TextFile[]>>();

export function templateFiles(graph: ClassGraph): readonly TextFile[] {
  const { workspace } = graph;
  return cached(templates, graph, () =>
    workspace.sources.flatMap(({ path, text }) =>
      [...text.matchAll(/templateUrl\s*:\s*['"`]([^'"`]+)/g)].flatMap(
        ([, url = '']) => workspace.file(resolvePath(directoryOf(path), url)) ?? [],
      ),
    ),
  );
}

/** Sources and templates that may reach a member of this name on an object other than `this`. */
export function filesReaching(graph: ClassGraph, name: string): readonly TextFile[] {
  const known = cached(outsiders, graph, () => new Map<string, TextFile[]>());
  return cached(known, name, () => {
    const word = escapeRegExp(name);
    const pattern = new RegExp(
      `\\.\\s*${word}(?![\\w$])(?<!\\b(?:this|super)\\s*[?!]?\\.\\s*${word})|['"\`]${word}['"\`]|` +
        `\\b(?:const|let|var)\\s*\\{[^{}]*${word}[^{}]*\\}\\s*=(?!\\s*this\\b(?!\\.))`,
    );
    return [...graph.workspace.sources, ...templateFiles(graph)].filter(
      ({ text }) => text.includes(name) && pattern.test(text),
    );
  });
}
