import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ChangeSet } from '../../../edit/change-set';
import { commentsOf } from '../../../edit/comments';
import type { CommentTest } from '../../../edit/file-editor';
import { removeParameter, superArgumentsFor } from '../../../edit/parameters';
import { listAround } from '../../../edit/removal';
import { removeOperands, removeStatement, removeVariable } from '../../../edit/statements';
import { isPureTest } from '../../../model/teardown/release-conditions';
import { releaseAround } from '../../../model/teardown/releases';
import { groupBy } from '../../../workspace/collections';
import { fileOf } from '../../../workspace/text-file';

/** A comment that speaks of teardown, or only says what a lint rule should overlook. */
export function isAboutTeardown(comment: string): boolean {
  return (
    /destro|subscri|tear\s?down|clean[\s-]?up|leak|take\s?until|notif|\b(emit|complete|alive|subject|observables?|streams?|inheritdoc|lifecycle|eslint-disable-(next-)?line)\b/i.test(
      comment,
    ) && !isTask(comment)
  );
}

function isTask(comment: string): boolean {
  return /\b(TODO|FIXME)\b/.test(comment);
}

/** A test for the comments to remove with a node: those about teardown, and those that describe the member. */
function commentsGoingWith(node: ts.Node): CommentTest {
  // What stands above a class's first decorator describes the class.
  if (ts.isDecorator(node))
    return (comment) => !comment.startsWith('/**') && isAboutTeardown(comment);
  if (!ts.isClassElement(node)) return isAboutTeardown;
  const { members } = node.parent as ts.ClassLikeDeclaration;
  const next = members[members.indexOf(node) + 1];
  const { text } = fileOf(node);
  // A line comment above the first of several fields may be their heading.
  const headsGroup =
    !!next && !/\n\s*\n/.test(text.slice(node.end, next.getStart())) && !commentsOf(next).length;
  const own = commentsOf(node)
    .filter(({ pos, text: comment }) =>
      pos < node.getStart() ? comment.startsWith('/**') || !headsGroup : pos >= node.end,
    )
    .map((comment) => comment.text)
    .filter((comment) => comment.startsWith('/**') || !isTask(comment));
  const describesItsCode = (comment: string): boolean =>
    node.getText().includes(comment) && isProse(comment);
  return (comment) =>
    own.includes(comment) || describesItsCode(comment) || isAboutTeardown(comment);
}

/** Neither a task nor code that is commented out. */
export function isProse(comment: string): boolean {
  return !isTask(comment) && !/[;{}]\s*$/.test(comment);
}

/** Prose above the last statement of a paragraph describes nothing else. */
function commentsGoingWithStatement(statement: ts.Statement): CommentTest {
  const { text } = fileOf(statement);
  const endsParagraph = /^[^\n]*\n\s*?[\n}]/.test(text.slice(statement.end, statement.end + 200));
  const own = (endsParagraph ? commentsOf(statement) : [])
    .filter(({ end }) => /^[ \t]*\r?\n[ \t]*$/.test(text.slice(end, statement.getStart())))
    .map((comment) => comment.text)
    .filter(isProse);
  const isAlone = commentsOf(statement).length === 1;
  return (comment) => (isAlone && own.includes(comment)) || isAboutTeardown(comment);
}

/** Removes declarations, statements, list items and operands, and whatever that leaves empty around them. */
export function removeParts(graph: ClassGraph, changes: ChangeSet, parts: Iterable<ts.Node>): void {
  const operands: ts.Expression[] = [];
  for (const part of parts) {
    const editor = changes.editor(part);
    const listing = ts.isExpression(part) ? releaseAround(graph, part) : undefined;
    if (ts.isParameter(part)) removeInjectedParameter(graph, changes, part);
    else if (ts.isVariableDeclaration(part) || ts.isBindingElement(part))
      removeVariable(editor, part, isAboutTeardown);
    else if (ts.isStatement(part))
      removeStatement(editor, part, commentsGoingWithStatement(part), (condition) =>
        isPureTest(graph, condition),
      );
    else if (!ts.isExpression(part)) editor.remove(part, commentsGoingWith(part));
    else if (!listing && !ts.isArrayLiteralExpression(part.parent)) operands.push(part);
    else {
      editor.removeItem(part);
      if (!listAround(part)?.every((item) => editor.isRemoved(item))) continue;
      if (listing) removeParts(graph, changes, [listing.statement]);
      else editor.removeItem(part.parent.parent);
    }
  }
  for (const [file, own] of groupBy(operands, fileOf)) removeOperands(changes.editor(file), own);
}

/** Removes a constructor's parameter, and the argument for it in each `super(…)` call. */
function removeInjectedParameter(
  graph: ClassGraph,
  changes: ChangeSet,
  parameter: ts.ParameterDeclaration,
): void {
  removeParameter(changes.editor(parameter), parameter);
  for (const argument of superArgumentsFor(graph, parameter) ?? [])
    changes.editor(argument).removeItem(argument);
}
