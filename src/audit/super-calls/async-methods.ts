import ts from 'typescript';
import type { Inherited } from '../../classes/inheritance-chain';
import { findImmediate, hasModifier } from '../../syntax/nodes';

const MAKES_PROMISE =
  /^(?:new Promise|Promise\.\w+|fetch|firstValueFrom|lastValueFrom)\b|\.(?:then|toPromise)\(/;

/** Whether a method returns a promise, by its declaration or by the text of what it returns. */
export function isAsync({ member: { node, code, name }, link }: Inherited): boolean {
  if (node.type) return /^Promise\s*</.test(node.type.getText());
  const results = code
    ? findImmediate(code.body, ts.isReturnStatement).map(
        ({ expression }) => expression?.getText() ?? '',
      )
    : [];
  const above =
    results.some((text) => text.startsWith(`super.${name}(`)) && link.parent?.find(name);
  return (
    hasModifier(node, ts.SyntaxKind.AsyncKeyword) ||
    results.some((text) => MAKES_PROMISE.test(text)) ||
    (!!above && isAsync(above))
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
