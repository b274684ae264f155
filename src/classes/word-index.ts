import { append, cached, unique } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';
import { templateFiles } from './mentions';

const indexes = new WeakMap<ClassGraph, Map<string, TextFile[]>>();

/** The sources and templates in which a word occurs, from an index that is built on first use. */
export function filesWithWord(graph: ClassGraph, word: string): readonly TextFile[] {
  const index = cached(indexes, graph, () => {
    const files = new Map<string, TextFile[]>();
    for (const file of unique([...graph.workspace.sources, ...templateFiles(graph)])) {
      for (const found of new Set(file.text.match(/[\w$\u0080-\uffff]+/g)))
        append(files, found, file);
    }
    return files;
  });
  return index.get(word.replace(/^#/, '')) ?? [];
}

export function sourcesWithWord(graph: ClassGraph, word: string): TextFile[] {
  return filesWithWord(graph, word).filter(({ path }) => /\.[cm]?tsx?$/.test(path));
}
