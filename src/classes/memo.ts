// Caches, cycles and budgets, for queries that are answered on demand and may ask each other. An
// answer that was cut short by a query further out is not cached, so what is asked first decides
// nothing.

import { cached } from '../workspace/collections';
import type { Codebase } from './resolver';

const MAX_DEPTH = 60;
/** Containers of containers multiply the work, so one query may start only this many others. */
const MAX_NESTED_QUERIES = 400;

interface Progress {
  readonly open: { readonly query: unknown; readonly key: unknown }[];
  started: number;
  /** The position in `open` of the outermost query that has cut another short. */
  cutBy: number;
}

const progressOf = once<Progress, object>(() => ({ open: [], started: 0, cutBy: Infinity }));

/** Caches a query by its owner, which is usually the codebase. */
export function once<Result, Owner extends object = Codebase>(
  compute: (owner: Owner) => Result,
): (owner: Owner) => Result {
  const results = new WeakMap<Owner, Result>();
  return (owner) => cached(results, owner, () => compute(owner));
}

/** Caches a query by its owner and a key. */
export function memoized<Key, Result, Owner extends object = Codebase>(
  compute: (owner: Owner, key: Key) => Result,
): (owner: Owner, key: Key) => Result {
  const cacheOf = once<Map<Key, Result>, Owner>(() => new Map());
  return (owner, key) => {
    const cache = cacheOf(owner);
    if (cache.has(key)) return cache.get(key) as Result;
    const progress = progressOf(owner);
    const { open, cutBy } = progress;
    progress.cutBy = Infinity;
    const result = compute(owner, key);
    if (progress.cutBy >= open.length) cache.set(key, result);
    progress.cutBy = Math.min(cutBy, progress.cutBy);
    return result;
  };
}

export function isInQuery(codebase: Codebase): boolean {
  return progressOf(codebase).open.length > 0;
}

/** Runs a query that may lead back to itself. Without a `key`, only the budget ends that. */
export function recursively<Result>(
  codebase: Codebase,
  query: unknown,
  key: unknown,
  compute: () => Result,
): Result | 'cycle' | 'too-large' {
  const progress = progressOf(codebase);
  const { open } = progress;
  if (!open.length) [progress.started, progress.cutBy] = [0, Infinity];
  const isTooLarge = open.length > MAX_DEPTH || ++progress.started > MAX_NESTED_QUERIES;
  const cutBy = isTooLarge
    ? 0
    : open.findIndex((outer) => key && outer.key === key && outer.query === query);
  if (cutBy >= 0) {
    progress.cutBy = Math.min(progress.cutBy, cutBy);
    return isTooLarge ? 'too-large' : 'cycle';
  }
  open.push({ query, key });
  try {
    return compute();
  } finally {
    open.pop();
  }
}
