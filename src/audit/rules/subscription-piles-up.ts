import { pileUpAt } from '../../model/leaks/pile-ups';
import { subscriptionLeak } from '../../model/leaks/subscriptions';
import { callsNamed, placeOfCall } from '../leaks/describe';
import type { Rule } from '../rule';

export const subscriptionPilesUp: Rule = {
  name: 'subscription-piles-up',
  severity: 'warning',
  summary:
    'Code that runs again and again subscribes each time, while the last subscription lives on.',
  rationale: 'The handler then runs once more for each earlier round, with what it captured then.',
  words: ['subscribe'],
  check: (file, context) =>
    callsNamed(file, ['subscribe']).flatMap((call) => {
      const pile = pileUpAt(context, call);
      if (!pile || subscriptionLeak(context, call)) return [];
      const { node, when } = pile;
      return {
        ...placeOfCall(call),
        message: `This subscribes again ${when}, and the earlier subscriptions last until destruction.`,
        advice: 'Subscribe once and use switchMap, or end the last subscription first.',
        related: [{ node, message: `This runs ${when}.` }],
      };
    }),
};
