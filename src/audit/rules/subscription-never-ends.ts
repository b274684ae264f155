import { wordTest } from '../../classes/word-index';
import { subscriptionTie } from '../../model/lifetimes/ties';
import { callsNamed, describeLeak } from '../leak';
import { subscriptionRemedy } from '../leak-fix';
import { mayHoldShortLivedClass } from '../pipe-scan';
import type { Rule } from '../rule';
import { openSubscriptionsIn } from '../subscription-scan';

export const subscriptionNeverEnds: Rule = {
  name: 'subscription-never-ends',
  severity: 'warning',
  summary: 'A subscription to a longer-lived source is never ended.',
  rationale: 'The source keeps the destroyed object in memory, and goes on calling its handler.',
  canFix: true,
  mayHoldWord: wordTest(['subscribe']),
  mayApply: (file, context) =>
    openSubscriptionsIn(file, context).size > 0 && mayHoldShortLivedClass(file, context),
  mayApplyAt: (file, position, context) => openSubscriptionsIn(file, context).has(position),
  check: (file, context) =>
    callsNamed(
      file,
      ['subscribe'],
      (end) => !!subscriptionNeverEnds.mayApplyAt?.(file, end, context),
    ).flatMap((call) => {
      const tie = subscriptionTie(context, call);
      if (!tie) return [];
      return {
        ...describeLeak(
          call,
          tie,
          'This subscription',
          'End it with takeUntilDestroyed, or unsubscribe in ngOnDestroy.',
        ),
        ...subscriptionRemedy(context.thorough, call, tie),
      };
    }),
};
