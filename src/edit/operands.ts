import ts from 'typescript';
import { calleeName, callTaking, conjunctsOf, isBinary } from '../syntax/nodes';
import { groupBy, unique } from '../workspace/collections';
import type { FileEditor } from './file-editor';
import { deletion } from './text-edit';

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
