import { ONE_SHOT_TIMERS } from '../../known/browser';
import { callsNamed, describeLeak } from '../leaks/describe';
import { timerFix } from '../leaks/fix';
import { timerLeak } from '../leaks/timers';
import type { Rule } from '../rule';

const TIMERS = ['setInterval', ...ONE_SHOT_TIMERS];

export const timerNeverCleared: Rule = {
  name: 'timer-never-cleared',
  severity: 'warning',
  summary: 'An interval, or a timer that schedules itself again, is never cleared.',
  rationale: 'It goes on running, and keeps the destroyed object in memory.',
  canFix: true,
  words: TIMERS,
  check: (file, context) =>
    callsNamed(file, TIMERS).flatMap((call) => {
      const leak = timerLeak(context, call);
      if (!leak) return [];
      const clear = leak.name.replace('set', 'clear').replace('request', 'cancel');
      const advice = `Keep its id, and call ${clear} in ngOnDestroy or a DestroyRef callback.`;
      return {
        ...describeLeak(call, leak, 'This timer', advice),
        ...timerFix(context.thorough, call),
      };
    }),
};
