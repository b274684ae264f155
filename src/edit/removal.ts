import ts from 'typescript';
import { lineEnd, lineStart, nextLineStart, startsLine } from './file-style';
import { startWithComments } from './insert';
import { deletion, type Range, type TextEdit } from './text-edit';

function endsLine(text: string, position: number): boolean {
  return !text.slice(position, lineEnd(text, position)).trim();
}

/** Deletes ranges together with the lines and the blank lines that they would leave behind. */
export function deleteTidily(text: string, ranges: readonly Range[]): TextEdit[] {
  const merged: Range[] = [];
  for (const range of [...ranges].sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && !text.slice(last.end, range.start).trim()) {
      merged[merged.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
    } else merged.push(range);
  }
  return merged.map(({ start, end }) => {
    const first = lineStart(text, start);
    if (!endsLine(text, end)) return deletion(start, end + text.slice(end).search(/[^ \t]/));
    if (!startsLine(text, start))
      return deletion(first + text.slice(first, start).trimEnd().length, end);
    return deleteLines(text, first, nextLineStart(text, end));
  });
}

function deleteLines(text: string, start: number, end: number): TextEdit {
  const previousStart = lineStart(text, start - (text.startsWith('\r\n', start - 2) ? 2 : 1));
  const previous = start > 0 ? text.slice(previousStart, start).trim() : '{';
  const next = end < text.length ? text.slice(end, lineEnd(text, end)).trim() : '}';
  if (next === '' && (previous === '' || previous.endsWith('{')))
    return deletion(
      start,
      previous
        ? end + (/^\s*[\r\n]/.exec(text.slice(end))?.[0].length ?? 0)
        : nextLineStart(text, end),
    );
  return deletion(previous === '' && next.startsWith('}') ? previousStart : start, end);
}

/** Deletes items of a list with commas, keeping the layout and the comments of the rest. */
export function deleteListItems(
  text: string,
  list: ts.NodeArray<ts.Node>,
  removed: ReadonlySet<ts.Node>,
): TextEdit[] {
  const commaAfter = (index: number): number | undefined => {
    const following = list[index + 1]?.pos ?? (list.hasTrailingComma ? list.end : undefined);
    return following === undefined ? undefined : following - 1;
  };
  const lastKept = list.findLastIndex((item) => !removed.has(item));
  const hasComment = (start: number, end: number): boolean => text.slice(start, end).includes('/');
  const edits: TextEdit[] = [];
  // A bracket that follows the last item on its line goes on to follow the last one that is kept.
  const closesUp =
    !list.hasTrailingComma &&
    !endsLine(text, list.end) &&
    !hasComment(list[lastKept]?.end ?? list.pos, lineEnd(text, list.end));

  list.forEach((item, index) => {
    if (!removed.has(item)) return;
    const start = item.getStart();
    const comma = commaAfter(index);
    const end = comma === undefined ? item.end : comma + 1;
    const next = list[index + 1];
    const previous = list[index - 1];
    const isAlone =
      startsLine(text, start) && /^\s*(\/\/.*)?$/.test(text.slice(end, lineEnd(text, end)));
    if (isAlone && lastKept >= 0 && (index < lastKept || !closesUp)) {
      const from = ts.isParameter(item) ? startWithComments(item) : start;
      edits.push(deletion(lineStart(text, from), nextLineStart(text, end)));
    } else if (index < lastKept && endsLine(text, end) && !hasComment(item.pos, start)) {
      edits.push(deletion(item.pos, end));
    } else if (index < lastKept && next) {
      edits.push(deletion(start, hasComment(end, next.getStart()) ? end : next.getStart()));
    } else {
      const from = previous && lastKept >= 0 && !list.hasTrailingComma ? previous.end : item.pos;
      edits.push(deletion(hasComment(from, start) ? start : from, end));
    }
  });

  const isDangling = lastKept >= 0 && !list.hasTrailingComma && lastKept < list.length - 1;
  const comma = isDangling ? commaAfter(lastKept) : undefined;
  if (comma !== undefined) edits.push(deletion(comma, comma + 1));
  if (lastKept < 0 && !hasComment(list.pos, list[0]?.getStart() ?? list.pos)) {
    const space = /^\s*(?=[)\]}])/.exec(text.slice(list.end))?.[0] ?? '';
    edits.push(deletion(list.end, list.end + space.length));
  }
  return edits;
}

/** The list with commas that holds a node. */
export function listAround(item: ts.Node): ts.NodeArray<ts.Node> | undefined {
  return ts.forEachChild(
    item.parent,
    () => undefined,
    (list) => (list.includes(item) ? list : undefined),
  );
}
