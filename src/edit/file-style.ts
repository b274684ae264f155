import ts from 'typescript';
import { once } from '../classes/memo';
import { walk } from '../syntax/nodes';
import type { TextFile } from '../workspace/text-file';

/** How a file is written, so that added code looks like the rest. */
export interface FileStyle {
  readonly indent: string;
  readonly quote: string;
  readonly semicolon: ';' | '';
  /** What stands inside the braces of an import. */
  readonly bracePadding: ' ' | '';
}

export const styleOf = once((file: TextFile): FileStyle => {
  const { text } = file;
  let semicolons = 0;
  let indent: string | undefined;
  let quote: string | undefined;
  walk(file.ast, (node) => {
    if (ts.isStringLiteral(node)) quote ??= text[node.getStart()];
    if (
      ts.isExpressionStatement(node) ||
      ts.isImportDeclaration(node) ||
      ts.isVariableStatement(node) ||
      ts.isPropertyDeclaration(node)
    ) {
      semicolons += text[node.end - 1] === ';' ? 1 : -1;
    }
    if (!indent && ts.isClassElement(node) && startsLine(text, node.getStart())) {
      indent = indentAt(text, node.getStart()).slice(indentAt(text, node.parent.getStart()).length);
    }
    return !(ts.isBlock(node) && semicolons && quote);
  });
  return {
    indent: indent || (/^\t/m.test(text) ? '\t' : '  '),
    quote: quote ?? "'",
    semicolon: semicolons < 0 ? '' : ';',
    bracePadding: /^import\s*\{\S/m.test(text) && !/^import\s*\{ /m.test(text) ? '' : ' ',
  };
});

export function lineStart(text: string, position: number): number {
  let start = position;
  while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
  return start;
}

/** The position of the line break that ends a line, or the end of the text. */
export function lineEnd(text: string, position: number): number {
  let end = position;
  while (end < text.length && text[end] !== '\n' && text[end] !== '\r') end++;
  return end;
}

export function nextLineStart(text: string, position: number): number {
  const end = lineEnd(text, position);
  return Math.min(text.length, end + (text.startsWith('\r\n', end) ? 2 : 1));
}

/** The line break in use at a place. A file may mix them. */
export function newlineAt(text: string, position: number): string {
  return (
    text.slice(lineEnd(text, position), nextLineStart(text, position)) ||
    (/\r\n|\r|\n/.exec(text)?.[0] ?? '\n')
  );
}

export function indentAt(text: string, position: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, position), lineEnd(text, position)))?.[0] ?? '';
}

export function startsLine(text: string, position: number): boolean {
  return !text.slice(lineStart(text, position), position).trim();
}

export function spansLines(text: string, start: number, end: number): boolean {
  return lineEnd(text, start) < end;
}
