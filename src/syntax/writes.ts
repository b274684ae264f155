import ts from 'typescript';
import { isAssignment, withWrappers } from './nodes';

/** Whether an expression is assigned to, counted up or down, deleted, or filled by destructuring. */
export function isWritten(target: ts.Node): boolean {
  const outer = withWrappers(target);
  const { parent } = outer;
  if (isAssignment(parent)) return parent.left === outer;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(parent.operator);
  return ts.isDeleteExpression(parent) || isFilledByPattern(target);
}

/** Whether an expression gets a value from a loop or from destructuring. */
export function isFilledByPattern(target: ts.Node): boolean {
  const outer = withWrappers(target);
  const { parent } = outer;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === outer;
  if (ts.isPropertyAssignment(parent))
    return parent.initializer === outer && isWritten(parent.parent);
  if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) return isWritten(parent.parent);
  if (ts.isShorthandPropertyAssignment(parent)) return isWritten(parent.parent);
  return ts.isArrayLiteralExpression(parent) && isWritten(parent);
}
