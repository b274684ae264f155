import { cached, unique } from '../workspace/collections';
import { isTypeScriptSource } from '../workspace/paths';
import { indexOfWord } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import {
  hashOf,
  mayHoldWord,
  readyFilterOf,
  type WordFilter,
  wordFilterOf,
} from '../workspace/word-filter';
import type { ClassGraph } from './class-graph';
import { templateFiles } from './template-files';

/**
 * Whether a file may hold one of some words. It is a look-up that spares a search, and says yes
 * unless the file's filter is there already.
 */
export function wordTest(words: readonly string[]): (file: TextFile) => boolean {
  const hashes = words.map(hashOf);
  return (file) => {
    const filter = readyFilterOf(file);
    return !filter || hashes.some((hash) => mayHoldWord(filter, hash));
  };
}

/** To make the filters takes about as long as this many searches of every text. */
const PLAIN_SEARCHES = 6;

/** Finds the files in which a word occurs. Once it is much used, it reads only the likely ones. */
class WordIndex {
  private filters?: readonly WordFilter[];
  private readonly found = new Map<string, TextFile[]>();

  constructor(private readonly files: readonly TextFile[]) {}

  filesWith(name: string): readonly TextFile[] {
    const word = name.replace(/^#/, '');
    return cached(this.found, word, () => {
      if (this.found.size >= PLAIN_SEARCHES) this.filters ??= this.files.map(wordFilterOf);
      const hash = hashOf(word);
      return this.files.filter((file, index) => {
        const filter = this.filters?.[index] ?? readyFilterOf(file);
        return (!filter || mayHoldWord(filter, hash)) && indexOfWord(file.text, word) >= 0;
      });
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

/** The template files, and the sources with a template in them, in which a word occurs. */
export function templatesWithWord(graph: ClassGraph, word: string): TextFile[] {
  return filesWithWord(graph, word).filter(
    ({ path, text }) => !isTypeScriptSource(path) || /\btemplate\s*:/.test(text),
  );
}
