import ts from 'typescript';
import type { Inherited } from '../classes/lineage';
import { findImmediate, hasModifier } from '../classes/syntax';

/** Whether a method gives back a promise. */
export function isAsync({ member: { node } }: Inherited): boolean {
  return (
    hasModifier(node, ts.SyntaxKind.AsyncKeyword) || /^Promise\s*</.test(node.type?.getText() ?? '')
  );
}

/** An async method with nothing to wait for has done its work by the time it returns. */
export function mayFinishLater(method: Inherited): boolean {
  const body = method.member.code?.body;
  const waits = (node: ts.Node): node is ts.Node =>
    ts.isAwaitExpression(node) ||
    (ts.isForOfStatement(node) && !!node.awaitModifier) ||
    (ts.isReturnStatement(node) && !!node.expression);
  return isAsync(method) && (!body || findImmediate(body, waits).length > 0);
}
