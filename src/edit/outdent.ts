import ts from 'typescript';
import { findAll } from '../syntax/nodes';
import type { TextFile } from '../workspace/text-file';
import { indentAt, nextLineStart } from './file-style';
import { deletion, type Range, type TextEdit } from './text-edit';

export interface Outdent extends Range {
  readonly width: number;
}

/** Shifts lines to the left, and with them the lines that `edits` add. Strings keep their text. */
export function withOutdents(
  { text, ast }: TextFile,
  outdents: readonly Outdent[],
  edits: TextEdit[],
): TextEdit[] {
  if (!outdents.length) return edits;
  const widthAt = (position: number): number =>
    outdents.reduce(
      (sum, { start, end, width }) => sum + (position > start && position < end ? width : 0),
      0,
    );
  const literals = stringsIn(ast);
  const lineStarts = new Set<number>();
  for (const { start, end } of outdents) {
    for (let at = nextLineStart(text, start); at < end; at = nextLineStart(text, at))
      lineStarts.add(at);
  }
  const shifts = [...lineStarts]
    .filter((at) => !literals.some((literal) => at < literal.end && at > literal.getStart()))
    .map((at) => deletion(at, at + Math.min(widthAt(at), indentAt(text, at).length)));
  const adjusted = edits.map((edit) => {
    const indentation = new RegExp(
      `(${lineStarts.has(edit.start) ? '^|' : ''}\\n)[ \\t]{0,${widthAt(edit.start)}}`,
      'g',
    );
    return { ...edit, text: edit.text.replace(indentation, '$1') };
  });
  return [...adjusted, ...shifts];
}

/** The literals whose text would change with their indentation. */
export function stringsIn(code: ts.Node): ts.Node[] {
  return findAll(code, (node) => ts.isTemplateLiteralToken(node) || ts.isStringLiteral(node));
}
