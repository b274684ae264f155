import { codeFrameColumns } from '@babel/code-frame';
import type { Excerpt, Finding, RelatedPlace } from '../audit/finding';

const MAX_LINE_LENGTH = 200;
const MAX_LINES_AROUND = 8;

/** The lines around a finding, with its place marked. */
export function codeFrame(source: string, finding: Finding): string {
  const { line, column, endLine, endColumn, excerpt } = finding;
  const [linesAbove, linesBelow] = excerpt ? linesAround(line, excerpt) : [1, 3];
  const lines = shownLines(source, line - linesAbove, line + linesBelow);
  const limit = (lines[line - 1]?.length ?? 0) + 1;
  // The library counts these columns from 1.
  const start = { line, column: Math.min(column, limit) };
  const end = { line, column: endLine === line ? Math.min(endColumn, limit) : limit };
  return codeFrameColumns(lines.join('\n'), { start, end }, { linesAbove, linesBelow });
}

/** The line of a related place, or the whole subscription that it is part of. */
export function placeFrame(source: string, { line, excerpt }: RelatedPlace): string {
  const [linesAbove, linesBelow] = excerpt ? linesAround(line, excerpt) : [0, 0];
  const lines = shownLines(source, line - linesAbove, line + linesBelow);
  return codeFrameColumns(lines.join('\n'), { start: { line } }, { linesAbove, linesBelow });
}

function linesAround(line: number, excerpt: Excerpt): [above: number, below: number] {
  const bounded = (count: number): number => Math.max(0, Math.min(count, MAX_LINES_AROUND));
  return [bounded(line - excerpt.line), bounded(excerpt.endLine - line)];
}

function shownLines(source: string, first: number, last: number): string[] {
  return (
    source
      .split(/\r\n|[\n\r\u2028\u2029]/, last)
      .map((text, index) => (index + 1 < first ? '' : text))
      .map((text) => (text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text))
      // Each character is replaced by just one, so that the marker stays under its column.
      .map((text) => text.replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd'))
  );
}
