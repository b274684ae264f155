import { cached } from './collections';
import type { TextFile } from './text-file';

/**
 * A Bloom filter of the words in a file: runs of ASCII letters, digits, `_` and `$`. It is made in
 * one pass that allocates no string, so a search of the whole workspace reads only likely files.
 */
export type WordFilter = Int32Array;

type Text = Pick<TextFile, 'text'>;

const NO_WORD = 0;
const IS_WORD_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w$]/.test(String.fromCharCode(code))),
);

const filters = new WeakMap<TextFile, WordFilter>();
const awaited = new WeakMap<TextFile, SharedFilter>();

/** A filter for another thread to fill. The cell of `isReady` is set last. */
interface SharedFilter {
  readonly filter: WordFilter;
  readonly isReady: Int32Array;
}

export function wordFilterOf(file: TextFile): WordFilter {
  return cached(
    filters,
    file,
    () => readyFilterOf(file) ?? filled(new Int32Array(cellsFor(file.text)), file.text),
  );
}

/** The filter that another thread has made by now. */
export function readyFilterOf(file: TextFile): WordFilter | undefined {
  const shared = awaited.get(file);
  return shared && Atomics.load(shared.isReady, 0) ? shared.filter : undefined;
}

/** Memory for the filters of some files, which `fillShared` fills. */
export function shareFilters(files: readonly TextFile[]): SharedArrayBuffer {
  const cells = files.reduce((sum, { text }) => sum + 1 + cellsFor(text), 0);
  const memory = new SharedArrayBuffer(cells * Int32Array.BYTES_PER_ELEMENT);
  for (const [file, shared] of layOut(files, memory)) awaited.set(file, shared);
  return memory;
}

export function fillShared(files: readonly Text[], memory: SharedArrayBuffer): void {
  // From the end, as the main thread starts at the front if it cannot wait.
  for (const [{ text }, { filter, isReady }] of layOut(files, memory).reverse()) {
    filled(filter, text);
    Atomics.store(isReady, 0, 1);
  }
}

function layOut<File extends Text>(
  files: readonly File[],
  memory: SharedArrayBuffer,
): [File, SharedFilter][] {
  const cells = new Int32Array(memory);
  let end = 0;
  const take = (count: number): Int32Array => cells.subarray(end, (end += count));
  return files.map((file) => [file, { isReady: take(1), filter: take(cellsFor(file.text)) }]);
}

function cellsFor(text: string): number {
  return 16 + (text.length >> 6);
}

function extended(hash: number, code: number): number {
  return (Math.imul(hash ^ code, 0x9e3779b1) + 1) | 0;
}

/** A name may be any string, and is sought by its first word. */
export function hashOf(name: string): number {
  const [word = ''] = /[\w$]+/.exec(name) ?? [];
  return [...word].reduce((hash, character) => extended(hash, character.charCodeAt(0)), NO_WORD);
}

/** Each word sets two bits of one cell, which the high bits of its hash choose. */
function cellOf(filter: WordFilter, hash: number): number {
  return (hash >>> 16) % filter.length;
}

function bitsOf(hash: number): number {
  return (1 << (hash >>> 6)) | (1 << (hash >>> 11));
}

export function mayHoldWord(filter: WordFilter, hash: number): boolean {
  const bits = bitsOf(hash);
  return hash === NO_WORD || ((filter[cellOf(filter, hash)] ?? 0) & bits) === bits;
}

function filled(filter: WordFilter, text: string): WordFilter {
  let hash = NO_WORD;
  for (let index = 0; index <= text.length; index++) {
    const code = index < text.length ? text.charCodeAt(index) : 0;
    if (code < 128 && IS_WORD_CHARACTER[code]) hash = extended(hash, code);
    else if (hash !== NO_WORD) {
      const cell = cellOf(filter, hash);
      filter[cell] = (filter[cell] ?? 0) | bitsOf(hash);
      hash = NO_WORD;
    }
  }
  return filter;
}
