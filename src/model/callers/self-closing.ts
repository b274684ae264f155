import ts from 'typescript';
import { ownerOf, Member } from '../../classes/class-info';
import { outsideUsesIn } from '../../classes/outside-uses';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName } from '../../classes/self-uses';
import {
  asMethodCall,
  calleeName,
  contains,
  findAll,
  findImmediate,
  type FunctionWithBody,
} from '../../classes/syntax';
import { CLOSERS } from '../../known/calls';
import { rowFor } from '../../known/rows';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { memoized } from '../flow/memo';
import { calleesOf, libraryNameOf } from '../flow/targets';
import { valuesOf } from '../flow/values';

const CLOSING_NAMES = new Set(CLOSERS.flatMap(({ names = [] }) => names));

/** A call in some code that may have destroyed the code's own object by the time that `place` is reached. */
export function closingBefore(
  codebase: Codebase,
  code: FunctionWithBody,
  place: ts.Node,
): ts.Node | undefined {
  return closingsIn(codebase, code).find((call) => call.end <= place.pos && leadsTo(call, place));
}

const closingsIn = memoized((codebase, { body }: FunctionWithBody): ts.CallExpression[] =>
  findImmediate(body, ts.isCallExpression).filter((call) =>
    [...closure([call], (each) => callsInOwnMethod(codebase, each))].some(
      (each) => closesOwnDialog(codebase, each) || tellsItsDestroyer(codebase, each),
    ),
  ),
);

function callsInOwnMethod(codebase: Codebase, call: ts.CallExpression): ts.CallExpression[] {
  const callees = selfMemberName(call.expression) ? calleesOf(codebase, call) : undefined;
  return callees?.flatMap(({ body }) => findImmediate(body, ts.isCallExpression)) ?? [];
}

function isCloser(codebase: Codebase, call: ts.CallExpression): boolean {
  const name =
    CLOSING_NAMES.has(calleeName(call) ?? '') && libraryNameOf(codebase, call.expression);
  return !!name && !!rowFor(CLOSERS, name);
}

/** A handle that is not injected is of something that the object has opened itself. */
function closesOwnDialog(codebase: Codebase, call: ts.CallExpression): boolean {
  const { receiver, name = '' } = asMethodCall(call) ?? {};
  if (!receiver || !CLOSING_NAMES.has(name) || ['clear', 'remove'].includes(name)) return false;
  // The workspace's own `close()` may wrap a library's.
  const wrapped = ['close', 'dismiss'].includes(name)
    ? (calleesOf(codebase, call) ?? []).flatMap(({ body }) =>
        findImmediate(body, ts.isCallExpression),
      )
    : [];
  return (
    reachesCloser(codebase, [call, ...wrapped]) &&
    valuesOf(codebase, receiver).some(({ kind }) => kind === 'injected')
  );
}

function reachesCloser(codebase: Codebase, calls: readonly ts.CallExpression[]): boolean {
  return [...closure(calls, (call) => callsInOwnMethod(codebase, call))].some((call) =>
    isCloser(codebase, call),
  );
}

/** As with `ref.instance.closed.subscribe(() => ref.destroy())`. */
function tellsItsDestroyer(codebase: Codebase, call: ts.CallExpression): boolean {
  const { name = '', receiver } = asMethodCall(call) ?? {};
  const field = receiver && ['emit', 'next'].includes(name) && selfMemberName(receiver);
  if (!field) return false;
  const member = codebase.graph.lineageOf(ownerOf(call)).find(field)?.member;
  return !!member && isHeardByDestroyer(codebase, member);
}

const isHeardByDestroyer = memoized((codebase, { owner, name }: Member): boolean =>
  reachesCloser(
    codebase,
    outsideUsesIn(codebase)
      .of(owner, name)
      .filter(({ node }) => !isSpec(fileOf(node).path))
      .flatMap(({ node }) =>
        findAll(ts.findAncestor(node, ts.isStatement) ?? node, ts.isCallExpression),
      ),
  ),
);

/** False where the call is in another branch, or in one that returns. */
function leadsTo(call: ts.Node, place: ts.Node): boolean {
  return !ts.findAncestor(call, (node) => {
    if (contains(node, place)) return 'quit';
    const { parent } = node;
    if (ts.isIfStatement(parent) && node === parent.thenStatement && contains(parent, place))
      return true;
    return (
      ts.isReturnStatement(node) || (ts.isBlock(node) && node.statements.some(ts.isReturnStatement))
    );
  });
}
