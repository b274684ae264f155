import ts from 'typescript';
import { ownerOf, Member } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName } from '../../classes/self-uses';
import { DESTROYING_CALLS } from '../../known/calls';
import { rowFor } from '../../known/rows';
import {
  asMethodCall,
  calleeName,
  contains,
  findAll,
  findImmediate,
  type FunctionWithBody,
} from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { valuesOf } from '../flow/values';
import { outsideUsesIn } from '../references/outside-uses';
import { calleesOf, libraryNameOf } from '../references/targets';

// Can a method destroy its own component before it returns? This looks for a call that closes the
// component's injected dialog, or that emits to a subscriber which destroys it. It knows only the
// calls in `DESTROYING_CALLS`, and misses other ways.
//
//   this.dialogRef.close();
//   this.api.save().subscribe();   // may run after the component is destroyed

const CLOSING_NAMES = new Set(DESTROYING_CALLS.flatMap(({ names = [] }) => names));

/** A call in `code` that may have destroyed the code's own object before `place` is reached. */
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
      (each) => closesOwnDialog(codebase, each) || emitsToDestroyer(codebase, each),
    ),
  ),
);

function callsInOwnMethod(codebase: Codebase, call: ts.CallExpression): ts.CallExpression[] {
  const callees = selfMemberName(call.expression) ? calleesOf(codebase, call) : undefined;
  return callees?.flatMap(({ body }) => findImmediate(body, ts.isCallExpression)) ?? [];
}

function isDestroyingCall(codebase: Codebase, call: ts.CallExpression): boolean {
  const name =
    CLOSING_NAMES.has(calleeName(call) ?? '') && libraryNameOf(codebase, call.expression);
  return !!name && !!rowFor(DESTROYING_CALLS, name);
}

/** Only an injected reference is to the object's own dialog. Any other is to one that it opened. */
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
    reachesDestroyingCall(codebase, [call, ...wrapped]) &&
    valuesOf(codebase, receiver).some(({ kind }) => kind === 'injected')
  );
}

function reachesDestroyingCall(codebase: Codebase, calls: readonly ts.CallExpression[]): boolean {
  return [...closure(calls, (call) => callsInOwnMethod(codebase, call))].some((call) =>
    isDestroyingCall(codebase, call),
  );
}

/**
 * Whether a call emits to a subscriber such as `ref.instance.closed.subscribe(() =>
 * ref.destroy())`.
 */
function emitsToDestroyer(codebase: Codebase, call: ts.CallExpression): boolean {
  const { name = '', receiver } = asMethodCall(call) ?? {};
  const field = receiver && ['emit', 'next'].includes(name) && selfMemberName(receiver);
  if (!field) return false;
  const member = codebase.graph.chainOf(ownerOf(call)).find(field)?.member;
  return !!member && hasDestroyingSubscriber(codebase, member);
}

const hasDestroyingSubscriber = memoized((codebase, { owner, name }: Member): boolean =>
  reachesDestroyingCall(
    codebase,
    outsideUsesIn(codebase)
      .of(owner, name)
      .filter(({ node }) => !isSpec(fileOf(node).path))
      .flatMap(({ node }) =>
        findAll(ts.findAncestor(node, ts.isStatement) ?? node, ts.isCallExpression),
      ),
  ),
);

/**
 * Whether `place` can run after a call: not if that is in another branch, or in one that returns.
 */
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
