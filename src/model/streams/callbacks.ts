import ts from 'typescript';
import {
  asMethodCall,
  calleeName,
  callOf,
  callTaking,
  contains,
  findImmediate,
  type FunctionWithBody,
  withWrappers,
} from '../../syntax/nodes';
import { type Stream, streamOf, streamThrough } from './stream';

// When does an inline callback run: at once, for each element, later, or on a stream's
// notification? This goes by the name of the function that receives it, with no types. A name that
// is not listed gives `unknown`.
//
//   untracked(() => …)    'at-once'
//   setTimeout(() => …)   'later'

export type CallbackTiming =
  | { readonly kind: 'at-once' | 'for-each' | 'later' | 'unknown' }
  | { readonly kind: 'stream'; readonly stream: Stream };

const RUNS_AT_ONCE = new Set(['runOutsideAngular', 'untracked']);
const RUNS_FOR_EACH = new Set([
  'forEach',
  'map',
  'flatMap',
  'filter',
  'reduce',
  'some',
  'every',
  'find',
  'findIndex',
  'sort',
]);
const RUNS_LATER = new Set([
  ...[
    'setTimeout',
    'setInterval',
    'queueMicrotask',
    'requestAnimationFrame',
    'requestIdleCallback',
  ],
  ...['then', 'catch', 'finally', 'addEventListener'],
  ...[
    'effect',
    'afterNextRender',
    'afterEveryRender',
    'afterRender',
    'afterRenderEffect',
    'onDestroy',
  ],
]);

/** The call that receives a function, directly or as a handler in an object literal. */
function callReceiving(callback: ts.Node): ts.CallExpression | undefined {
  const outer = withWrappers(callback);
  const entry = ts.isPropertyAssignment(outer.parent) ? outer.parent : outer;
  return callTaking(ts.isObjectLiteralExpression(entry.parent) ? entry.parent : outer);
}

export function timingOf(callback: ts.Node): CallbackTiming {
  if (callOf(callback)) return { kind: 'at-once' };
  const call = callReceiving(callback);
  if (!call) return { kind: 'unknown' };
  const method = asMethodCall(call);
  const stream = method?.name === 'subscribe' ? streamOf(method.receiver) : streamThrough(call);
  if (stream) return { kind: 'stream', stream };

  const name = calleeName(call) ?? '';
  const isZoneRun =
    (name === 'run' || name === 'runGuarded') && /zone$/i.test(method?.receiver.getText() ?? '');
  if (RUNS_AT_ONCE.has(name) || isZoneRun) return { kind: 'at-once' };
  if (method && RUNS_FOR_EACH.has(name)) return { kind: 'for-each' };
  return { kind: RUNS_LATER.has(name) ? 'later' : 'unknown' };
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
