import { ONE_SHOT_TIMERS } from '../../known/targets';
import { timerTie } from '../../model/lifetimes/timers';
import { callsNamed, describeLeak } from '../leak';
import { timerRemedy } from '../leak-fix';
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
      const leak = timerTie(context, call);
      if (!leak) return [];
      const clear = leak.name.replace('set', 'clear').replace('request', 'cancel');
      return {
        ...describeLeak(
          call,
          leak,
          'This timer',
          `Keep its id, and call ${clear} in ngOnDestroy or a DestroyRef callback.`,
        ),
        ...timerRemedy(context.thorough, call),
      };
    }),
};
