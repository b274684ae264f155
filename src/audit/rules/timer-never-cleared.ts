import { ONE_SHOT_TIMERS } from '../../known/browser';
import { timerAt } from '../leaks/timers';
import { unreleased } from '../leaks/unreleased';
import type { Rule } from '../rule';

export const timerNeverCleared: Rule = {
  name: 'timer-never-cleared',
  severity: 'warning',
  summary: 'An interval, or a timer that schedules itself again, is never cleared.',
  rationale: 'It goes on running, and keeps the destroyed object in memory.',
  canFix: true,
  words: ['setInterval', ...ONE_SHOT_TIMERS],
  check: unreleased(timerAt),
};
