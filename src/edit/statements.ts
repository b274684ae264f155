import ts from 'typescript';
import { enclosingFunction, statementsOf } from '../syntax/nodes';
import { commentsOf } from './comments';
import type { CommentTest, FileEditor } from './file-editor';
import { listAround } from './removal';

/**
 * Removes a statement, and each `if`, `try` or block that this leaves with nothing to do.
 * `isPureTest` tells the conditions that have no effect of their own.
 */
export function removeStatement(
  editor: FileEditor,
  statement: ts.Node,
  goesWithIt: CommentTest,
  isPureTest: (condition: ts.Expression) => boolean,
): void {
  const isEmpty = (node: ts.Node | undefined): boolean =>
    !node || editor.isRemoved(node) || (ts.isBlock(node) && node.statements.every(isEmpty));
  const waits = ts.isExpressionStatement(statement) && ts.isAwaitExpression(statement.expression);
  const body = enclosingFunction(statement)?.body;
  // The code after an `await` has to go on running in a later microtask.
  if (waits && body && statementsOf(body).at(-1) !== statement)
    return editor.replace(statement.expression, 'await Promise.resolve()');
  editor.remove(statement, goesWithIt);
  const branch = ts.isBlock(statement.parent) ? statement.parent : statement;
  const outer = branch.parent;
  if (!isEmpty(branch)) return;
  const removeToo = (node: ts.Node): void => removeStatement(editor, node, goesWithIt, isPureTest);
  if (ts.isBlock(outer)) return removeToo(branch);
  if (ts.isTryStatement(outer)) {
    if (isEmpty(outer.tryBlock) && isEmpty(outer.finallyBlock)) removeToo(outer);
  } else if (ts.isIfStatement(outer)) {
    const { expression, thenStatement, elseStatement } = outer;
    if (isEmpty(thenStatement) && isEmpty(elseStatement) && isPureTest(expression))
      removeToo(outer);
    else if (branch === elseStatement && !commentsOf(branch).length && !isFollowedByElse(outer))
      editor.removeElse(outer);
  }
}

/** If this `if` lost its `else`, the `else` of an outer `if` would attach to it. */
function isFollowedByElse(statement: ts.IfStatement): boolean {
  return /^\s*else\b/.test(statement.getSourceFile().text.slice(statement.end));
}

/** Removes one variable of a statement, or one name of a destructuring. */
export function removeVariable(
  editor: FileEditor,
  variable: ts.VariableDeclaration | ts.BindingElement,
  goesWithIt: CommentTest,
): void {
  editor.removeItem(variable);
  const list = variable.parent;
  if (!listAround(variable)?.every((item) => editor.isRemoved(item))) return;
  if (ts.isVariableDeclarationList(list)) editor.remove(list.parent, goesWithIt);
  else if (ts.isVariableDeclaration(list.parent)) removeVariable(editor, list.parent, goesWithIt);
}
