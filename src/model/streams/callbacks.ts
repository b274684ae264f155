import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { type CallbackRow, CALLBACKS } from '../../known/callbacks';
import { rowFor } from '../../known/rows';
import {
  asMethodCall,
  calleeName,
  callOf,
  callTaking,
  contains,
  enclosingFunction,
  findImmediate,
  isInlineFunction,
  type FunctionWithBody,
  withWrappers,
} from '../../syntax/nodes';
import { libraryNameOf, runtimeTargetsOf } from '../references/targets';
import { type Stream, streamOf, streamThrough } from './stream';

// When does a callback run? `CALLBACKS` answers for the library's function that receives it. Where
// no type says whose function that is, its name gives a guess, which no rewrite may rely on.
//
//   untracked(() => …)    'now'
//   setTimeout(() => …)   'later'

export type CallbackTiming = Pick<CallbackRow, 'when' | 'isSure' | 'isTimer'> & {
  readonly isCertain: boolean;
};

/** When a call of a library runs the functions that it is given. */
export function callbackRowOf(
  codebase: Codebase,
  call: ts.CallExpression | ts.NewExpression,
): CallbackTiming | undefined {
  const name = libraryNameOf(codebase, call.expression);
  const row = name && rowFor(CALLBACKS, name);
  if (row) return { ...row, isCertain: true };
  const guess = CALLBACKS.find(({ names }) => names?.includes(calleeName(call) ?? ''));
  // Most `run` methods are not a zone's.
  const isAnothers = name?.holder && guess?.holders;
  return guess &&
    !isAnothers &&
    runtimeTargetsOf(codebase, call.expression).every(({ kind }) => kind !== 'own')
    ? { ...guess, isCertain: false }
    : undefined;
}

/** The call that receives a function, directly or as a handler in an object literal. */
export function callReceiving(callback: ts.Node): ts.CallExpression | undefined {
  const outer = withWrappers(callback);
  const entry = ts.isPropertyAssignment(outer.parent) ? outer.parent : outer;
  return callTaking(ts.isObjectLiteralExpression(entry.parent) ? entry.parent : outer);
}

/** When a function runs that is called, or given to a library, where it is written. */
export function timingOf(codebase: Codebase, callback: ts.Node): CallbackTiming | undefined {
  if (callOf(callback)) return { when: 'now', isCertain: true };
  const call = callReceiving(callback);
  return call && !streamCalling(callback) ? callbackRowOf(codebase, call) : undefined;
}

/** The stream whose operator or observer a function is written in. */
export function streamCalling(callback: ts.Node): Stream | undefined {
  const call = callReceiving(callback);
  const method = call && asMethodCall(call);
  return method?.name === 'subscribe' ? streamOf(method.receiver) : call && streamThrough(call);
}

/** Whether a callback has run, as often as it will, by the time its receiver returns. */
export function isSynchronous({ when }: CallbackTiming): boolean {
  return when === 'now' || when === 'for-each';
}

/** The function that a node runs in. A callback that runs at once is part of its caller. */
export function runnerOf(codebase: Codebase, node: ts.Node): FunctionWithBody | undefined {
  const code = enclosingFunction(node);
  const timing = code && isInlineFunction(code) && timingOf(codebase, code);
  return timing && isSynchronous(timing) ? runnerOf(codebase, code) : code;
}

/** The `await` expressions of a function that finish before `node` starts. */
export function awaitsBefore(code: FunctionWithBody, node: ts.Node): ts.AwaitExpression[] {
  return findImmediate(code.body, ts.isAwaitExpression).filter(({ end }) => end <= node.pos);
}

/**
 * The awaits of a function that may finish before `node` has run, including those in its operands
 * and in an earlier round of a loop.
 */
export function possibleWaitsBefore(code: FunctionWithBody, node: ts.Node): ts.Node[] {
  const waits = (part: ts.Node): part is ts.Node =>
    ts.isAwaitExpression(part) || (ts.isForOfStatement(part) && !!part.awaitModifier);
  const loops = findImmediate(code.body, (part) => ts.isIterationStatement(part, false));
  const loop = loops.find((each) => contains(each, node));
  return findImmediate(code.body, waits).filter((wait) =>
    loop ? wait.pos < loop.end : wait.end <= node.end && !contains(wait, node),
  );
}
