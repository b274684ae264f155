/** Replaces the text from `start` up to `end`. An insertion has both the same. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function insertion(position: number, text: string): TextEdit {
  return { start: position, end: position, text };
}

export function deletion(start: number, end: number): TextEdit {
  return { start, end, text: '' };
}

/**
 * Applies edits whose positions all refer to `text`. Deletions may overlap each other and
 * insertions, and insertions at one place keep their order.
 */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const isInsertion = (edit: TextEdit): number => Number(edit.start === edit.end);
  const sorted = [...edits].sort(
    (a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end,
  );
  const parts: string[] = [];
  let position = 0;
  for (const edit of sorted) {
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
