import type { ClassGraph } from '../../classes/class-graph';
import type { Member } from '../../classes/class-info';
import { once } from '../../classes/memo';
import { filesWithWord, sourcesWithWord } from '../../classes/word-index';
import { cached } from '../../workspace/collections';
import { escapeRegExp } from '../../workspace/text';
import type { TextFile } from '../../workspace/text-file';

// Searches of plain text. They parse nothing, and err towards finding a mention.

const outsiders = once<Map<string, TextFile[]>, ClassGraph>(() => new Map());

/**
 * The sources and templates that may access a member on an object other than `this`. Any string may
 * be the key of a public member. The compiler lets a private or protected one be reached only as
 * `other['name']`, and by no other component's template.
 */
export function filesReaching(
  graph: ClassGraph,
  { name, visibility }: Pick<Member, 'name' | 'visibility'>,
): readonly TextFile[] {
  return cached(outsiders(graph), `${visibility} ${name}`, () => {
    const word = escapeRegExp(name);
    // Each pattern starts after the name, as a search that begins with a literal is much faster.
    const selected = String.raw`(?![\w$])(?<=\.\s*${word})(?<!\b(?:this|super|this as \w+\))\s*[?!]?\.\s*${word})`;
    const quoted = String.raw`['"\x60](?<=${visibility === 'public' ? '' : String.raw`[[,]\s*`}['"\x60]${word}.)`;
    const destructured = String.raw`(?=[^{}]*\}\s*=(?!\s*this\b(?!\.)))(?<=\b(?:const|let|var)\s*\{[^{}]*)|(?=[\w$\s,]*\}\s*:)(?<=\(\s*\{[\w$\s,]*)`;
    const asKey = String.raw`(?=\s*[,}:=/])(?<=[{,/\n]\s*${word})`;
    const pattern = new RegExp(`${word}(?:${selected}|${quoted}|${asKey}(?:${destructured}))`);
    const files =
      visibility === 'public' ? filesWithWord(graph, name) : sourcesWithWord(graph, name);
    return files.filter(({ text }) => pattern.test(text));
  });
}
