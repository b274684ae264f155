import ts from 'typescript';
import {
  calleeName,
  callTaking,
  conjunctsOf,
  enclosingFunction,
  isBinary,
  statementsOf,
} from '../syntax/nodes';
import { groupBy, unique } from '../workspace/collections';
import { commentsOf } from './comments';
import type { CommentTest, FileEditor } from './file-editor';
import { listAround } from './removal';
import { deletion } from './text-edit';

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

/** An operand and its siblings: the arguments of a call, or the conditions that `&&` joins. */
export function operandsAround(operand: ts.Expression): readonly ts.Expression[] {
  const { parent } = operand;
  if (ts.isCallExpression(parent)) return parent.arguments;
  let whole = operand;
  while (isBinary(whole.parent, ts.SyntaxKind.AmpersandAmpersandToken)) whole = whole.parent;
  return conjunctsOf(whole);
}

/** Removes operands of `&&` or of a call. Where one is left, `merge(a)` or a nested `pipe(a)` becomes `a`. */
export function removeOperands(editor: FileEditor, operands: readonly ts.Expression[]): void {
  for (const [first, removed] of groupBy(unique(operands), (each) => operandsAround(each)[0])) {
    const all = first ? operandsAround(first) : [];
    const left = all.filter((operand) => !removed.includes(operand));
    const call = first?.parent;
    const [only, ...more] = left;
    if (call && ts.isCallExpression(call)) {
      const isNeedless = !call.typeArguments && (callTaking(call) ?? calleeName(call) === 'merge');
      if (isNeedless && only && !more.length && !ts.isSpreadElement(only))
        editor.add(deletion(call.getStart(), only.getStart()), deletion(only.end, call.end));
      else removed.forEach((operand) => editor.removeItem(operand));
      continue;
    }
    all.forEach((operand, at) => {
      if (left.includes(operand)) return;
      const [previous, next] = [all[at - 1], all[at + 1]];
      if (previous && only && only.pos < operand.pos)
        editor.add(deletion(previous.end, operand.end));
      else if (next) editor.add(deletion(operand.getStart(), next.getStart()));
    });
  }
}
