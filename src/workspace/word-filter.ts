import { cached } from './collections';
import type { TextFile } from './text-file';

/**
 * A Bloom filter of the words in a file: runs of ASCII letters, digits, `_` and `$`. It is made in
 * one pass that allocates no string, so a search of the whole workspace reads only likely files.
 */
export type WordFilter = Int32Array;

const NO_WORD = 0;
const IS_WORD_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w$]/.test(String.fromCharCode(code))),
);

const filters = new WeakMap<TextFile, WordFilter>();

export function wordFilterOf(file: TextFile): WordFilter {
  return cached(filters, file, () => filterOf(file.text));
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

function filterOf(text: string): WordFilter {
  const filter = new Int32Array(16 + (text.length >> 6));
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
