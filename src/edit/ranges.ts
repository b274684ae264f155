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
  return ({ start, end }) => {
    const margin = start === end ? 1 : 0;
    return !ranges.some((outer) => outer.start <= start - margin && end + margin <= outer.end);
  };
}
