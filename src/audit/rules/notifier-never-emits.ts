import { classesIn, type Member, ownerOf } from '../../classes/class-info';
import { silentNotifier, type SilentNotifier } from '../../model/leaks/silent-notifiers';
import { plural } from '../../workspace/text';
import { outlivesWithout, worstOf } from '../leaks/misplaced-guards';
import { restOfAdvice } from '../leaks/notifier-advice';
import type { Rule, RuleContext, Violation } from '../rule';
import { subscriptionsBehind } from '../super-calls/dependants';
import { guardedPlace, OUTLIVES } from '../super-calls/losses';

export const notifierNeverEmits: Rule = {
  name: 'notifier-never-emits',
  severity: 'error',
  summary: 'A subject that takeUntil waits for never emits.',
  rationale:
    'takeUntil ends a stream on a value. Completing the subject, or doing nothing, ends nothing.',
  words: ['Subject', 'ReplaySubject', 'EventEmitter'],
  check: (file, context) =>
    classesIn(file).flatMap((owner) =>
      [...owner.members.values()].flatMap((field) => {
        const silent = field.kind === 'field' && silentNotifier(context, field);
        return silent ? describe(field, silent, context) : [];
      }),
    ),
};

function describe(field: Member, silent: SilentNotifier, context: RuleContext): Violation {
  const { owner, name } = field;
  const { instances, guards, voidFirings } = silent;
  const where =
    instances.length < silent.kinds
      ? ` in ${instances.map(({ info }) => info.name).join(', ')}`
      : '';
  const isLate = voidFirings.some(({ why }) => why === 'late');
  const outcomes = guards.map((guard) =>
    worstOf(
      instances
        .filter((link) => link.includes(ownerOf(guard)))
        .map((link) => outlivesWithout(context, guard, link)),
    ),
  );
  const outcome = worstOf(outcomes);
  const sentences = [
    `\`${name}\` never emits${where}, so takeUntil never ends ${plural(guards.length, 'subscription')}.`,
    isLate && 'It is completed before it is fired.',
    !isLate && voidFirings.length > 0 && 'Only code that is never called fires it.',
    !voidFirings.length &&
      silent.isCompleted &&
      'Completing or unsubscribing the subject does not stop takeUntil.',
    outcome === 'no' && 'Nothing is lost today: each stream ends by itself, or with the instance.',
  ];
  return {
    atMost: outcome === 'yes' ? undefined : outcome === 'no' ? 'info' : 'warning',
    node: field.node.name,
    owner,
    member: name,
    message: sentences.filter(Boolean).join(' '),
    advice: isLate
      ? `Call this.${name}.next() first.`
      : `Call this.${name}.next() in ngOnDestroy${restOfAdvice(context.thorough, silent)}.`,
    dependants: guards
      .filter((_, index) => outcomes[index] !== 'no')
      .flatMap((guard) => subscriptionsBehind(context, guard)),
    related: [
      ...guards.map((guard, index) =>
        guardedPlace(
          guard,
          outcomes[index] === 'yes'
            ? OUTLIVES
            : `This subscription waits for \`${name}\`, which never emits.`,
        ),
      ),
      ...voidFirings.map(({ node, why }) => ({
        node,
        message: why === 'late' ? 'This comes too late.' : 'Nothing calls this code.',
      })),
    ],
  };
}
