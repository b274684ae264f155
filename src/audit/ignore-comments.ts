import ts from 'typescript';
import { enclosingMember } from '../classes/self-uses';
import { startsLine } from '../edit/file-style';
import { nodeAt } from '../syntax/nodes';
import { fileOf, lineOf, type TextFile } from '../workspace/text-file';

export const IGNORE_MARK = 'lifeguard-ignore';

export interface IgnoreComment {
  readonly position: number;
  readonly line: number;
  /** It follows code on its line. */
  readonly isTrailing: boolean;
  /** Empty for a comment that covers every rule. */
  readonly rules: readonly string[];
}

export function ignoreCommentsIn(file: TextFile): IgnoreComment[] {
  return [
    ...file.text.matchAll(/(?:\/[/*]+|^[ \t]*\*)[ \t]*lifeguard-ignore(?![\w-])([^:*\r\n]*)/gm),
  ]
    .filter(({ index }) => {
      const node = nodeAt(file.ast, index);
      const isText = ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node);
      return !isText || index < node.getStart();
    })
    .map(({ index, 1: names = '' }) => ({
      position: index,
      line: file.locate(index).line,
      isTrailing: !startsLine(file.text, index),
      rules: names
        .replace(/\s--?\s.*/, '')
        .split(/[\s,]+/)
        .filter(Boolean),
    }));
}

/** A comment covers the line that it ends, or else the next, and the whole of the member that it stands above. */
export function covers(comment: IgnoreComment, rule: string, node: ts.Node): boolean {
  if (comment.rules.length && !comment.rules.includes(rule)) return false;
  const opensBlock = fileOf(node).text.slice(0, comment.position).trimEnd().endsWith('{');
  if (comment.isTrailing && comment.line === lineOf(node)) return true;
  if ((!comment.isTrailing || opensBlock) && comment.line === lineOf(node) - 1) return true;
  const statement = ts.findAncestor(node, ts.isStatement);
  const named = (node.parent as ts.NamedDeclaration).name === node ? node.parent : undefined;
  return [
    enclosingMember(node),
    named,
    statement && !ts.isClassLike(statement) ? statement : undefined,
  ].some(
    (holder) =>
      holder &&
      ts
        .getLeadingCommentRanges(holder.getSourceFile().text, holder.pos)
        ?.some(({ pos, end }) => pos <= comment.position && comment.position < end),
  );
}
