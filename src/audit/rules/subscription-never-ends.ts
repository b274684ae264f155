import { words } from '../../known/rows';
import { subscriptionLeak } from '../../model/leaks/subscriptions';
import { callsNamed, describeLeak } from '../leaks/describe';
import { subscriptionFix } from '../leaks/fix';
import { replayLeak, indirectLeak, indirectSubscribersIn } from '../leaks/subscribers';
import type { Rule } from '../rule';

export const subscriptionNeverEnds: Rule = {
  name: 'subscription-never-ends',
  severity: 'warning',
  summary: 'A subscription to a longer-lived source is never ended.',
  rationale: 'The source keeps the destroyed object in memory, and goes on calling its handler.',
  canFix: true,
  // A stream may be handed to a store from any class that Angular creates.
  words: words('Component Injectable Directive subscribe forEach toSignal shareReplay'),
  check: (file, context) => [
    ...callsNamed(file, ['subscribe']).flatMap((call) => {
      const leak = subscriptionLeak(context, call);
      if (!leak) return [];
      const advice = 'End it with takeUntilDestroyed, or unsubscribe in ngOnDestroy.';
      return {
        ...describeLeak(call, leak, 'This subscription', advice),
        ...subscriptionFix(context.thorough, call, leak),
      };
    }),
    ...indirectSubscribersIn(context, file).flatMap((call) => {
      const leak = indirectLeak(context, call);
      const advice = 'End the stream with takeUntilDestroyed.';
      return leak ? describeLeak(call, leak, 'The subscription that this makes', advice) : [];
    }),
    ...callsNamed(file, ['shareReplay']).flatMap((call) => {
      const leak = replayLeak(context, call);
      const advice =
        'Use shareReplay({ bufferSize, refCount: true }), or put takeUntilDestroyed before it.';
      return leak ? describeLeak(call, leak, 'This shareReplay', advice) : [];
    }),
  ],
};
