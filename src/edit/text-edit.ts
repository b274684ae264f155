/** Replaces the text from `start` up to `end`. An insertion has both the same. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function insertion(position: number, text: string): TextEdit {
  return { start: position, end: position, text };
}

export function replacement(start: number, end: number, text: string): TextEdit {
  return { start, end, text };
}

export function deletion(start: number, end: number): TextEdit {
  return { start, end, text: '' };
}

/**
 * Applies edits whose positions all refer to `text`. Insertions at one place keep their order.
 * Deletions may overlap each other and insertions, and lie inside a replacement. Any other overlap
 * would garble the code, and throws.
 */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const isInsertion = (edit: TextEdit): number => Number(edit.start === edit.end);
  const isReplacement = (edit: TextEdit): boolean => !!edit.text && edit.start < edit.end;
  const sorted = [...edits].sort(
    (a, b) =>
      a.start - b.start ||
      isInsertion(b) - isInsertion(a) ||
      b.end - a.end ||
      Number(isReplacement(b)) - Number(isReplacement(a)),
  );
  const parts: string[] = [];
  let position = 0;
  let replacedUpTo = 0;
  for (const edit of sorted) {
    const overlaps = isReplacement(edit)
      ? edit.start < position
      : edit.start < replacedUpTo && (!!edit.text || edit.end > replacedUpTo);
    if (overlaps)
      throw new Error(
        `Two edits overlap at ${JSON.stringify(text.slice(edit.start, edit.start + 60))}.`,
      );
    if (isReplacement(edit)) replacedUpTo = edit.end;
    parts.push(text.slice(position, edit.start), edit.text);
    position = Math.max(position, edit.end);
  }
  return parts.join('') + text.slice(position);
}

/** Each edit once, where several changes need the same. */
export function distinctEdits(edits: readonly TextEdit[]): TextEdit[] {
  return [
    ...new Map(edits.map((edit) => [`${edit.start} ${edit.end} ${edit.text}`, edit])).values(),
  ];
}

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

export interface Range {
  readonly start: number;
  readonly end: number;
}
