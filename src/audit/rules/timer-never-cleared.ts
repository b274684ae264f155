import { bodiesIn, restOfList } from '../../classes/text-lists';
import { wordTest } from '../../classes/word-index';
import { ONE_SHOT_TIMERS } from '../../known/targets';
import { timerTie } from '../../model/lifetimes/timers';
import { closure } from '../../workspace/collections';
import { callsNamed, describeLeak } from '../leak';
import { timerRemedy } from '../leak-fix';
import { mayHoldShortLivedClass } from '../pipe-scan';
import type { Rule } from '../rule';

const TIMERS = ['setInterval', ...ONE_SHOT_TIMERS];

export const timerNeverCleared: Rule = {
  name: 'timer-never-cleared',
  severity: 'warning',
  summary: 'An interval, or a timer that schedules itself again, is never cleared.',
  rationale: 'It goes on running, and keeps the destroyed object in memory.',
  canFix: true,
  mayHoldWord: wordTest(TIMERS),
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
const OWN_CALL =
  /(?:\bthis\.|\bself\.|(?<![\w$.])(?!(?:if|for|while|switch|catch|function)\b))([#\w$]+)\s*\(|^(?:this\.)?([#\w$]+)|\bthis\.([#\w$]+)\.bind\b/g;

/** A timer comes round again only if its callback, or some code that this names, starts a timer. */
function mayScheduleItself(text: string): boolean {
  if (!ONE_SHOT_TIMERS.some((name) => text.includes(name))) return false;
  const namedIn = (code: string): string[] =>
    [...code.matchAll(OWN_CALL)].map(([, called, given, bound]) => called ?? given ?? bound ?? '');
  // What an earlier callback has led to is known to start no timer.
  const seen = new Set<string>();
  const next = (name: string): string[] =>
    !seen.has(name) && seen.add(name) ? bodiesIn(text, name).flatMap(namedIn) : [];
  return [...text.matchAll(ONE_SHOT)].some(({ 0: start, index }) => {
    const [callback] = restOfList(text, index + start.length)?.items ?? [];
    if (!callback) return true;
    const reached = closure(namedIn(callback), next);
    return ONE_SHOT_TIMERS.some((name) => reached.has(name));
  });
}
