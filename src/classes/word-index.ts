import type ts from 'typescript';
import { walk } from '../syntax/nodes';
import { append, cached, unique } from '../workspace/collections';
import { directoryOf, resolvePath } from '../workspace/paths';
import { indexOfWord } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';
import { once } from './memo';

const WORD = /[\w$]+/g;

export function holdsWord({ text }: TextFile, word: string): boolean {
  return indexOfWord(text, word) >= 0;
}

/** The nodes whose text holds a word, from the outside in. A file that lacks it is not parsed. */
export function nodesWithWord(file: TextFile, word: string): ts.Node[] {
  const found: ts.Node[] = [];
  let next = indexOfWord(file.text, word);
  if (next < 0) return found;
  walk(file.ast, (node) => {
    if (next >= 0 && next < node.pos) next = indexOfWord(file.text, word, node.pos);
    return next >= 0 && next < node.end && !!found.push(node);
  });
  return found;
}

/** Finds the files in which a whole word occurs, comments and strings included. */
class WordIndex {
  private readonly filesByWord = new Map<string, TextFile[]>();

  constructor(private readonly files: readonly TextFile[]) {
    for (const file of files)
      for (const word of new Set(file.text.match(WORD))) append(this.filesByWord, word, file);
  }

  filesWith(name: string): readonly TextFile[] {
    const word = name.replace(/^#/, '');
    // A name such as `größe` or `my-key` is not in the index, and is searched for.
    return /^[\w$]+$/.test(word)
      ? (this.filesByWord.get(word) ?? [])
      : cached(this.filesByWord, word, () => this.files.filter((file) => holdsWord(file, word)));
  }
}

const sourceIndex = once((graph: ClassGraph) => new WordIndex(graph.workspace.sources));
const templateIndex = once((graph: ClassGraph) => new WordIndex(unique(templateFiles(graph))));

export function sourcesWithWord(graph: ClassGraph, word: string): TextFile[] {
  return [...sourceIndex(graph).filesWith(word)];
}

/** The sources, and then the templates, in which a word occurs. */
export function filesWithWord(graph: ClassGraph, word: string): readonly TextFile[] {
  return [...sourcesWithWord(graph, word), ...templateIndex(graph).filesWith(word)];
}

/** The files that a source names as templates, read without parsing it. */
export function templatesOf({ workspace }: ClassGraph, { path, text }: TextFile): TextFile[] {
  return [...text.matchAll(/templateUrl\s*:\s*['"`]([^'"`]+)/g)].flatMap(
    ([, url = '']) => workspace.file(resolvePath(directoryOf(path), url)) ?? [],
  );
}

export const templateFiles = once((graph: ClassGraph): readonly TextFile[] =>
  graph.workspace.sources.flatMap((file) => templatesOf(graph, file)),
);
