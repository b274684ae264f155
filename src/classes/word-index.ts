import { cached, unique } from '../workspace/collections';
import { indexOfWord } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import { hashOf, mayHoldWord, type WordFilter, wordFilterOf } from '../workspace/word-filter';
import type { ClassGraph } from './class-graph';
import { templateFiles } from './template-files';

/** Finds the files in which a word occurs, without reading the others again. */
class WordIndex {
  private readonly filters: readonly WordFilter[];
  private readonly found = new Map<string, TextFile[]>();

  constructor(private readonly files: readonly TextFile[]) {
    this.filters = files.map(wordFilterOf);
  }

  filesWith(name: string): readonly TextFile[] {
    const word = name.replace(/^#/, '');
    return cached(this.found, word, () => {
      const hash = hashOf(word);
      return this.files.filter(
        ({ text }, index) =>
          mayHoldWord(this.filters[index] as WordFilter, hash) && indexOfWord(text, word) >= 0,
      );
    });
  }
}

const sourceIndexes = new WeakMap<ClassGraph, WordIndex>();
const templateIndexes = new WeakMap<ClassGraph, WordIndex>();

export function sourcesWithWord(graph: ClassGraph, word: string): TextFile[] {
  return [
    ...cached(sourceIndexes, graph, () => new WordIndex(graph.workspace.sources)).filesWith(word),
  ];
}

/** The sources, and then the templates, in which a word occurs. */
export function filesWithWord(graph: ClassGraph, word: string): readonly TextFile[] {
  const templates = cached(
    templateIndexes,
    graph,
    () => new WordIndex(unique(templateFiles(graph))),
  );
  return [...sourcesWithWord(graph, word), ...templates.filesWith(word)];
}
