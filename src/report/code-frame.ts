import { codeFrameColumns } from '@babel/code-frame';
import type { Finding } from '../audit/finding';

const MAX_LINE_LENGTH = 200;
const LINES_ABOVE = 1;
const LINES_BELOW = 3;

/** The lines around a finding, with its place marked. */
export function codeFrame(source: string, { line, column, endLine, endColumn }: Finding): string {
  const lines = source
    .split(/\r\n|[\n\r\u2028\u2029]/, line + LINES_BELOW)
    .map((text, index) => (index + 1 < line - LINES_ABOVE ? '' : text))
    .map((text) => (text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text))
    // One mark for one character keeps the pointer under its place.
    .map((text) => text.replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd'));
  const limit = (lines[line - 1]?.length ?? 0) + 1;
  // The library counts these columns from 1.
  const start = { line, column: Math.min(column, limit) };
  const end = { line, column: endLine === line ? Math.min(endColumn, limit) : limit };
  return codeFrameColumns(
    lines.join('\n'),
    { start, end },
    { linesAbove: LINES_ABOVE, linesBelow: LINES_BELOW },
  );
}
