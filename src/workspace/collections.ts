interface Cache<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** The value cached for `key`, computed on first use. `undefined` is cached too. */
export function cached<K, V>(cache: Cache<K, V>, key: K, compute: () => V): V {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as V;
  const value = compute();
  cache.set(key, value);
  return value;
}

export function append<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  cached(groups, key, (): V[] => []).push(value);
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) append(groups, keyOf(value), value);
  return groups;
}

export function unique<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

/** `start` and everything that `next` leads to, each once. Cycles end. */
export function closure<T>(start: Iterable<T>, next: (value: T) => Iterable<T>): Set<T> {
  const reached = new Set(start);
  for (const value of reached) for (const found of next(value)) reached.add(found);
  return reached;
}

/** Whether a value of the closure passes a test. The search ends at the first. */
export function reaches<T>(
  start: readonly T[],
  next: (value: T) => readonly T[],
  test: (value: T) => boolean,
): boolean {
  const reached = new Set<T>();
  const passes = (value: T): boolean => {
    if (reached.has(value)) return false;
    reached.add(value);
    return test(value);
  };
  if (start.some(passes)) return true;
  for (const value of reached) if (next(value).some(passes)) return true;
  return false;
}

/** Orders by code unit, so that output is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The first answer that is not `undefined`. The items after it are not asked. */
export function firstResult<T, R>(
  items: Iterable<T>,
  ask: (item: T) => R | undefined,
): R | undefined {
  for (const item of items) {
    const result = ask(item);
    if (result !== undefined) return result;
  }
  return undefined;
}
