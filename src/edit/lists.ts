import ts from 'typescript';
import { fileOf } from '../workspace/text-file';
import { indentAt, lineStart, newlineAt, startsLine } from './file-style';
import { endWithComment } from './insert';
import { insertion, type TextEdit } from './text-edit';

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
