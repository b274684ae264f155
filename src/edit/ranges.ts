import type { Range } from './removal';

/** The ranges that are inside no other, in order. Of equal ones the first is kept. */
export function outermost<T extends Range>(ranges: readonly T[]): T[] {
  let reach = -1;
  return [...ranges]
    .sort((a, b) => a.start - b.start || b.end - a.end)
    .filter(({ end }) => end > reach && (reach = end) >= 0);
}

/** A test for whether a range is inside none of `ranges`. An insertion at the edge of one is outside it. */
export function outsideOf(ranges: readonly Range[]): (range: Range) => boolean {
  const sorted = outermost(ranges);
  return ({ start, end }) => {
    const margin = start === end ? 1 : 0;
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((sorted[middle]?.start ?? 0) <= start - margin) low = middle + 1;
      else high = middle;
    }
    return (sorted[low - 1]?.end ?? -1) < end + margin;
  };
}
