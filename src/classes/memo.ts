import { cached } from '../workspace/collections';
import type { Codebase } from './resolver';

/** Caches a query by codebase and key. */
export function memoized<Key, Result>(
  compute: (codebase: Codebase, key: Key) => Result,
): (codebase: Codebase, key: Key) => Result {
  const caches = new WeakMap<Codebase, Map<Key, Result>>();
  return (codebase, key) =>
    cached(
      cached(caches, codebase, () => new Map<Key, Result>()),
      key,
      () => compute(codebase, key),
    );
}

/** Caches a query by codebase. */
export function once<Result>(
  compute: (codebase: Codebase) => Result,
): (codebase: Codebase) => Result {
  const results = new WeakMap<Codebase, Result>();
  return (codebase) => cached(results, codebase, () => compute(codebase));
}
