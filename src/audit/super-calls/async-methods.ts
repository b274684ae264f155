import ts from 'typescript';
import type { Inherited } from '../../classes/inheritance-chain';
import { importBehind } from '../../syntax/imports';
import {
  asAccess,
  asMethodCall,
  findImmediate,
  hasModifier,
  isSuper,
  resultsOf,
} from '../../syntax/nodes';
import { isGlobal, throughConstants } from '../../syntax/scope';

function makesPromise(result: ts.Expression): boolean {
  if (!ts.isCallOrNewExpression(result)) return false;
  const callee = result.expression;
  const method = asAccess(callee);
  return (
    ['Promise', 'fetch'].some((name) => isGlobal(method?.receiver ?? callee, name)) ||
    ['firstValueFrom', 'lastValueFrom'].includes(importBehind(callee)?.name ?? '') ||
    (!!method && (['then', 'toPromise'].includes(method.name) || makesPromise(method.receiver)))
  );
}

/** Whether a method returns a promise, by its declaration or by what it returns. */
export function isAsync({ member: { node, code, name }, link }: Inherited): boolean {
  const { type } = node;
  if (hasModifier(node, ts.SyntaxKind.AsyncKeyword)) return true;
  if (type)
    return (
      ts.isTypeReferenceNode(type) &&
      ts.isIdentifier(type.typeName) &&
      isGlobal(type.typeName, 'Promise')
    );
  const above = link.parent?.find(name);
  return (code ? resultsOf(code) : []).some((result) => {
    const call = result && asMethodCall(result);
    const isHandedUp = call?.name === name && isSuper(call.receiver);
    return isHandedUp ? above && isAsync(above) : result && makesPromise(throughConstants(result));
  });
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
