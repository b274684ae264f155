import { calleeName } from '../../syntax/nodes';
import { callsNamed, describeLeak } from '../leaks/describe';
import { listenerFix } from '../leaks/fix';
import { listenerLeak } from '../leaks/listeners';
import type { Rule } from '../rule';

const LISTENERS = ['addEventListener', 'addListener', 'listen'];

export const listenerNeverRemoved: Rule = {
  name: 'listener-never-removed',
  severity: 'warning',
  summary: 'A listener on window, document or another longer-lived target is never removed.',
  rationale: 'The target keeps the destroyed object in memory, and goes on calling its handler.',
  canFix: true,
  words: LISTENERS,
  check: (file, context) =>
    callsNamed(file, LISTENERS).flatMap((call) => {
      const leak = listenerLeak(context, call);
      if (!leak) return [];
      const advice =
        calleeName(call) === 'listen'
          ? 'Call the function that listen returns in ngOnDestroy or a DestroyRef callback.'
          : 'Remove it in ngOnDestroy or a DestroyRef callback, with the same function and capture flag.';
      return {
        ...describeLeak(call, leak, 'This listener', advice),
        ...listenerFix(context.thorough, call),
      };
    }),
};
