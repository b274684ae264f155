import { subscriptionLeak } from '../../model/leaks/subscriptions';
import { callsNamed, describeLeak } from '../leaks/describe';
import { subscriptionFix } from '../leaks/fix';
import type { Rule } from '../rule';

export const subscriptionNeverEnds: Rule = {
  name: 'subscription-never-ends',
  severity: 'warning',
  summary: 'A subscription to a longer-lived source is never ended.',
  rationale: 'The source keeps the destroyed object in memory, and goes on calling its handler.',
  canFix: true,
  words: ['subscribe'],
  check: (file, context) =>
    callsNamed(file, ['subscribe']).flatMap((call) => {
      const leak = subscriptionLeak(context, call);
      if (!leak) return [];
      const advice = 'End it with takeUntilDestroyed, or unsubscribe in ngOnDestroy.';
      return {
        ...describeLeak(call, leak, 'This subscription', advice),
        ...subscriptionFix(context.thorough, call, leak),
      };
    }),
};
