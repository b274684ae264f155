import ts from 'typescript';
import { walk } from '../syntax/nodes';
import { fileOf } from '../workspace/text-file';
import { endWithComment, startWithComments } from './insert';

interface Comment extends ts.CommentRange {
  readonly text: string;
}

/** The comments directly above a node, inside it, and on the rest of its last line. */
export function commentsOf(node: ts.Node): Comment[] {
  const { text } = fileOf(node);
  const found = new Map<number, Comment>();
  // What stands at the top of a file is about the file, such as its licence.
  const start = node.pos === 0 ? node.getStart() : startWithComments(node);
  const end = endWithComment(node);
  const addAt = (position: number): void => {
    for (const range of [
      ...(ts.getTrailingCommentRanges(text, position) ?? []),
      ...(ts.getLeadingCommentRanges(text, position) ?? []),
    ]) {
      if (range.pos >= start && range.end <= end)
        found.set(range.pos, { ...range, text: text.slice(range.pos, range.end) });
    }
  };
  walk(node, (part) => {
    addAt(part.pos);
    addAt(part.end);
    if (ts.isBlock(part)) addAt(part.statements.end);
  });
  return [...found.values()].sort((a, b) => a.pos - b.pos);
}
