import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { isSelf } from '../../classes/self-uses';
import { holdsWord } from '../../classes/word-index';
import { BUILT_IN } from '../../known/packages';
import { findAll, callTaking, asMethodCall } from '../../syntax/nodes';
import { fileOf } from '../../workspace/text-file';
import { callersOf } from '../calls/call-graph';
import { conditionsAt } from '../flow/conditions';
import { libraryNameOf } from '../references/targets';
import { runnerOf, awaitsBefore } from '../streams/callbacks';

// Can set-up run when teardown has already passed? It can after an `await`, or in a promise's `then`,
// since nothing cancels a promise. Any test of the object's state on the way is taken to check for that.
//
//   async ngOnInit() { await this.load(); this.timer = setInterval(poll); }   // it may be destroyed by then

export function startsAfterWait(
  codebase: Codebase,
  place: ts.Node,
  instance: InheritanceChain,
  seen: readonly ts.Node[] = [],
): boolean {
  const mayWait = ['await', 'then'].some((word) => holdsWord(fileOf(place), word));
  const code = mayWait ? runnerOf(codebase, place) : undefined;
  if (!code || seen.includes(code)) return false;
  const wait = awaitsBefore(code, place).findLast(
    ({ expression }) => !isSettled(codebase, expression),
  );
  const isChecked = conditionsAt(place).some(
    ({ test }) => test.pos >= (wait?.end ?? 0) && findAll(test, ts.isExpression).some(isSelf),
  );
  if (isChecked || wait) return !isChecked;
  const taker = callTaking(code);
  const method = taker && asMethodCall(taker);
  if (method) return method.name === 'then' && !isSettled(codebase, method.receiver);
  return callersOf(codebase, code, instance).some(
    ({ from, entryPoint, when, isCertain, frame }) =>
      isCertain &&
      when === 'now' &&
      !entryPoint &&
      !frame.receiver &&
      startsAfterWait(codebase, from, instance, [...seen, code]),
  );
}

/** `Promise.resolve()` only waits for the running code to end. */
function isSettled(codebase: Codebase, promise: ts.Expression): boolean {
  const name = ts.isCallExpression(promise)
    ? libraryNameOf(codebase, promise.expression)
    : undefined;
  return name?.library === BUILT_IN && name.name === 'resolve';
}
