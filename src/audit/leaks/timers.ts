import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName } from '../../classes/self-uses';
import { ONE_SHOT_TIMERS } from '../../known/browser';
import { BUILT_IN } from '../../known/packages';
import { isUnconditional } from '../../model/flow/conditions';
import { missingReleaseOf } from '../../model/leaks/subscriptions';
import { libraryNameOf } from '../../model/references/targets';
import { callbackRowOf } from '../../model/streams/callbacks';
import { subscribedStream } from '../../model/streams/stream';
import {
  asAccess,
  asMethodCall,
  calleeName,
  enclosingFunction,
  findImmediate,
  type FunctionWithBody,
  hasBody,
  propertyValue,
} from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import type { RuleContext } from '../rule';
import type { Call } from './describe';
import { timerFix } from './fix';
import type { Acquisition } from './unreleased';

// Does a timer leak? It does if it repeats, a short-lived object starts it, and nothing clears it
// in time. A timeout or an animation frame repeats only if its callback is sure to start it again.
//
//   ngOnInit() { setInterval(() => this.poll(), 1000); }   // leaks

/** The name of the browser's timer function that a call starts. */
function timerStartedBy(codebase: Codebase, call: ts.CallExpression): string | undefined {
  const name = calleeName(call) ?? '';
  if (name !== 'setInterval' && !ONE_SHOT_TIMERS.includes(name)) return undefined;
  if (name !== 'setInterval' && !schedulesItself(codebase, call)) return undefined;
  const receiver = asAccess(call.expression)?.receiver;
  return libraryNameOf(codebase, call.expression)?.library === BUILT_IN ||
    /^(this\.)?_?window$/.test(receiver?.getText() ?? '')
    ? name
    : undefined;
}

export function timerAt(context: RuleContext, call: Call): Acquisition | undefined {
  const name = ts.isCallExpression(call) && timerStartedBy(context, call);
  if (!name) return undefined;
  const clear = name.replace('set', 'clear').replace('request', 'cancel');
  const why =
    name === 'setInterval'
      ? 'an interval runs until it is cleared'
      : 'it schedules itself again each time';
  return {
    subject: 'This timer',
    advice: `Keep its id, and call ${clear} in ngOnDestroy or a DestroyRef callback.`,
    leakIn(instance) {
      const verb = name === 'requestAnimationFrame' ? 'cancelled' : 'cleared';
      const lapse = missingReleaseOf(context, call, instance, verb);
      return lapse && { name, why, path: [call], ...lapse };
    },
    fix: () => timerFix(context.thorough, call),
  };
}

/** Whether a timer's callback is sure to come to the same call again. */
function schedulesItself(codebase: Codebase, timer: ts.CallExpression): boolean {
  const [callback] = timer.arguments;
  const starter = enclosingFunction(timer);
  if (!callback || !starter || !isUnconditional(timer)) return false;
  return closure(codeOf(codebase, callback), (code) => sureCalleesOf(codebase, code)).has(starter);
}

/** The local function or own member that an expression names. */
function codeOf(codebase: Codebase, expression: ts.Expression): FunctionWithBody[] {
  const value = throughConstants(expression);
  const bound = asMethodCall(value);
  if (bound?.name === 'bind') return codeOf(codebase, bound.receiver);
  const name = selfMemberName(value);
  const owner = name === undefined ? undefined : enclosingClass(value);
  const member = owner && codebase.graph.chainOf(owner).find(name ?? '')?.member;
  const code = ts.isIdentifier(value) ? declarationOf(value) : (member?.code ?? value);
  return code && hasBody(code) ? [code] : [];
}

const sureCalleesOf = memoized((codebase, { body }: FunctionWithBody): FunctionWithBody[] =>
  findImmediate(body, ts.isCallExpression).flatMap((call) => {
    const callees = [call.expression, ...sureCallbacksOf(codebase, call)].flatMap((callee) =>
      codeOf(codebase, callee),
    );
    return callees.length && isUnconditional(call) ? callees : [];
  }),
);

/** The functions that a call runs unless something fails. A stream with operators may be cut short. */
function sureCallbacksOf(codebase: Codebase, call: ts.CallExpression): ts.Expression[] {
  const [first] = call.arguments;
  if (!first) return [];
  if (calleeName(call) !== 'subscribe') return callbackRowOf(codebase, call)?.isSure ? [first] : [];
  const isDropped =
    ts.isExpressionStatement(call.parent) && !subscribedStream(call)?.operators.length;
  const next = ts.isObjectLiteralExpression(first) ? propertyValue(first, 'next') : first;
  return isDropped && next ? [next] : [];
}
