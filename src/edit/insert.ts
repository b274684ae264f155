import ts from 'typescript';
import { fileOf } from '../workspace/text-file';
import {
  indentAt,
  lineEnd,
  lineStart,
  newlineAt,
  spansLines,
  startsLine,
  styleOf,
} from './file-style';
import { insertion, type TextEdit } from './text-edit';

// `code` is written with `\n` and no base indentation, and comes out in the file's own form.

type BlockOrClass = ts.Block | ts.ClassLikeDeclaration;

export function reindent(code: string, indent: string, newline: string): string {
  return code.replace(/\r?\n(?=(.?))/g, (_, next: string) => (next ? newline + indent : newline));
}

/** The reverse of `reindent`, for code that is taken from a file. */
export function dedent(code: string, indent: string): string {
  return code.replace(new RegExp(`\\r?\\n(?:${indent})?`, 'g'), '\n');
}

/** Adds a semicolon, which code that shares a line needs even in a file that has none. */
function terminated(code: string): string {
  return /([;}]|\*\/)$/.test(code) ? code : `${code};`;
}

/** Where a node starts, with the comments on the lines directly above it. */
export function startWithComments(node: ts.Node): number {
  const { text } = fileOf(node);
  let start = node.getStart();
  for (const comment of (ts.getLeadingCommentRanges(text, node.pos) ?? []).reverse()) {
    if (/\n\s*\n/.test(text.slice(comment.end, start)) || !startsLine(text, comment.pos)) break;
    if (/^\/\/\s*(#(end)?region|[-=*]{3})/.test(text.slice(comment.pos, comment.end))) break;
    start = comment.pos;
  }
  return start;
}

/** Where a node ends, with a comment on the rest of its line. */
export function endWithComment(node: ts.Node): number {
  const { text } = fileOf(node);
  const end = ts.getTrailingCommentRanges(text, node.end)?.at(-1)?.end ?? node.end;
  return text.slice(end, lineEnd(text, end)).trim() ? node.end : end;
}

export function insertBefore(node: ts.Node, code: string): TextEdit {
  const { text } = fileOf(node);
  const start = startWithComments(node);
  if (!startsLine(text, start)) return insertion(start, `${terminated(code.trim())} `);
  const [indent, newline] = [indentAt(text, start), newlineAt(text, start)];
  // With no semicolons, a line that opens with a bracket would continue the new one.
  const safe = /^[([`]/.test(node.getText()) ? terminated(code) : code;
  return insertion(lineStart(text, start), indent + reindent(safe, indent, newline) + newline);
}

export function insertAfter(node: ts.Node, code: string): TextEdit {
  const { text } = fileOf(node);
  const end = endWithComment(node);
  if (text.slice(end, lineEnd(text, end)).trim()) {
    const separator = /[;}]/.test(text.charAt(end - 1)) ? ' ' : '; ';
    return insertion(end, separator + terminated(code.trim()));
  }
  const indent = indentAt(text, node.getStart());
  return insertion(lineEnd(text, end), reindent(`\n${code}`, indent, newlineAt(text, end)));
}

function childrenOf(container: BlockOrClass): ts.NodeArray<ts.Node> {
  return ts.isBlock(container) ? container.statements : container.members;
}

export function insertFirst(container: BlockOrClass, code: string): TextEdit {
  const [first] = childrenOf(container);
  return first ? insertBefore(first, code) : insertIntoEmpty(container, code);
}

export function insertLast(container: BlockOrClass, code: string): TextEdit {
  const last = childrenOf(container).at(-1);
  return last ? insertAfter(last, code) : insertIntoEmpty(container, code);
}

function insertIntoEmpty(container: BlockOrClass, code: string): TextEdit {
  const file = fileOf(container);
  const { text } = file;
  const [open, close] = [childrenOf(container).pos, container.end - 1];
  const outer = indentAt(text, close);
  const newline = newlineAt(text, open);
  const lines = reindent(`\n${code.trim()}`, outer + styleOf(file).indent, newline);
  if (spansLines(text, open, close)) return insertion(lineEnd(text, open), lines);
  const comment = text.slice(open, close).trimEnd();
  return { start: open + comment.length, end: close, text: lines + newline + outer };
}

/** Adds items after the last of a list with commas, on lines of their own where that one is. */
export function appendItems(
  owner: ts.Node,
  list: ts.NodeArray<ts.Node>,
  items: readonly string[],
): TextEdit[] {
  const code = items.join(', ');
  const { text } = fileOf(owner);
  const last = list.at(-1);
  if (!last) return [insertion(list.pos, ts.isObjectLiteralExpression(owner) ? ` ${code} ` : code)];
  if (!startsLine(text, last.getStart())) return [insertion(last.end, `, ${code}`)];

  const line = items
    .map((item) => newlineAt(text, last.getStart()) + indentAt(text, last.getStart()) + item)
    .join(',');
  if (!list.hasTrailingComma)
    return [insertion(last.end, ','), insertion(endWithComment(last), line)];
  const end = ts.getTrailingCommentRanges(text, list.end)?.at(-1)?.end ?? list.end;
  return [insertion(end, `${line},`)];
}

export function insertItemBefore(item: ts.Node, code: string): TextEdit {
  const { text } = fileOf(item);
  const start = item.getStart();
  return startsLine(text, start)
    ? insertion(lineStart(text, start), `${indentAt(text, start)}${code},${newlineAt(text, start)}`)
    : insertion(start, `${code}, `);
}
