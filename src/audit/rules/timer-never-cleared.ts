import { restOfList } from '../../classes/text-lists';
import { timerTie } from '../../model/lifetimes/timers';
import { callsNamed, describeLeak } from '../leak';
import { timerRemedy } from '../leak-fix';
import { mayHoldShortLivedClass } from '../pipe-scan';
import type { Rule } from '../rule';

const TIMERS = /setInterval|setTimeout|requestAnimationFrame/;

export const timerNeverCleared: Rule = {
  name: 'timer-never-cleared',
  severity: 'warning',
  summary: 'An interval, or a timer that schedules itself again, is never cleared.',
  rationale: 'It goes on running, and keeps the destroyed object in memory.',
  canFix: true,
  mayApply: (file, context) =>
    (file.text.includes('setInterval') || mayScheduleItself(file.text)) &&
    mayHoldShortLivedClass(file, context),
  check: (file, context) =>
    callsNamed(file, TIMERS).flatMap((call) => {
      const tie = timerTie(context, call);
      if (!tie) return [];
      const clear = tie.name.replace('set', 'clear').replace('request', 'cancel');
      return {
        ...describeLeak(
          call,
          tie,
          'This timer',
          `Keep its id, and call ${clear} in ngOnDestroy or a DestroyRef callback.`,
        ),
        ...timerRemedy(context.thorough, call),
      };
    }),
};

const ONE_SHOT = /\b(?:setTimeout|requestAnimationFrame)\s*\(/g;
/** A call of a member or a local function. */
const OWN_CALL =
  /(?:\bthis\.|\bself\.|(?<![\w$.]))[#\w$]+(?<!\b(?:if|for|while|switch|catch|function|async|setTimeout))\(/;

/** Only a callback that is given by name, or that calls the object's own code, can come to the timer again. */
function mayScheduleItself(text: string): boolean {
  return [...text.matchAll(ONE_SHOT)].some(({ 0: start, index }) => {
    const [callback] = restOfList(text, index + start.length)?.items ?? [];
    return (
      !callback ||
      !/=>|^function\b/.test(callback) ||
      OWN_CALL.test(callback) ||
      TIMERS.test(callback) ||
      callback.includes('.then(')
    );
  });
}
