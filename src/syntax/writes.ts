import ts from 'typescript';
import { isAssignment, withWrappers } from './nodes';

/** Whether an expression is assigned to, counted up or down, deleted, or filled by destructuring. */
export function isWritten(target: ts.Node): boolean {
  const outer = withWrappers(target);
  const { parent } = outer;
  if (isAssignment(parent)) return parent.left === outer;
  return (
    isIncrementOrDecrement(parent) || ts.isDeleteExpression(parent) || isFilledByPattern(target)
  );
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

export function valueWrittenTo(target: ts.Node): ts.Expression[] {
  const outer = withWrappers(target);
  const { parent } = outer;
  return isAssignment(parent) && parent.left === outer ? [parent.right] : [];
}

export function isIncrementOrDecrement(
  node: ts.Node,
): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken ||
      node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

/** Whether a node by itself may call, change, throw or wait for something. */
export function mayAct(node: ts.Node): node is ts.Node {
  return (
    ts.isCallOrNewExpression(node) ||
    ts.isTaggedTemplateExpression(node) ||
    isAssignment(node) ||
    isIncrementOrDecrement(node) ||
    ts.isDeleteExpression(node) ||
    ts.isThrowStatement(node) ||
    ts.isAwaitExpression(node)
  );
}

export function isIncrement(
  node: ts.Node,
): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  return isIncrementOrDecrement(node) && node.operator === ts.SyntaxKind.PlusPlusToken;
}
