import { BASE_REASONS } from './bases/reasons';
import { PATTERN_REASONS } from './destroyref/reasons';
import { MOVE_REASONS } from './homes/reasons';

interface ReasonText {
  readonly summary: string;
  readonly advice: string;
  /** Only the moment at which something ends could differ, so `--best-effort` goes ahead. */
  readonly isTimingOnly?: true;
}

/** Every reason for which a migration leaves code alone. */
export const REASONS = {
  ...PATTERN_REASONS,
  ...MOVE_REASONS,
  ...BASE_REASONS,
  'built-with-new': {
    summary: 'The class is built with new, where inject() has no context or the wrong one',
    advice: 'Let Angular create it. In a spec, use TestBed.',
  },
  'may-be-built-with-new': {
    summary: 'The class is passed around as a value, and may be what this new builds',
    advice: 'Give that constructor a type that rules the class out, or let Angular create it.',
  },
  'not-angular': {
    summary: 'The class has no Angular decorator, so Angular may not be what creates it',
    advice: 'Add @Injectable() or @Directive() if Angular creates it.',
  },
  'starts-during-teardown': {
    summary:
      'A subscription can start during teardown, where takeUntilDestroyed would never subscribe',
    advice: 'Take the operator off work that has to run on the way out.',
  },
  'may-start-after-destroy': {
    summary: 'A subscription may start after destruction, where DestroyRef would refuse it',
    advice:
      'End the callback that leads here at destruction too, or take the operator off work that has to finish.',
    isTimingOnly: true,
  },
  'starts-in-a-base': {
    summary:
      "A base's constructor leads to the subscription, before the class could have its DestroyRef",
    advice: 'Start it from ngOnInit, or from the constructor of the class itself.',
  },
  'woken-by-neighbour': {
    summary:
      'Other teardown in the same view or injector could wake the stream before DestroyRef ends it',
    advice: 'Check whether that code can make the stream emit. If not, use --best-effort.',
    isTimingOnly: true,
  },
  'source-ends-first': {
    summary:
      'A source of the stream would complete before DestroyRef ends it, and other code would hear of that',
    advice: 'Check whether a last value or a completion does harm. If not, use --best-effort.',
    isTimingOnly: true,
  },
  'teardown-may-throw': {
    summary:
      'Teardown code can throw, and Angular would then skip the DestroyRef callbacks that end the streams',
    advice: 'Catch the error. If it cannot occur, use --best-effort.',
    isTimingOnly: true,
  },
  'work-cut-off': {
    summary:
      'The stream goes on after destruction today, and ending it could cancel work that now finishes',
    advice: 'Take the operator off work that has to finish, or migrate it by hand.',
  },
  'code-after-notifier': {
    summary: 'Teardown code that runs after the streams end today could wake them',
    advice: 'Move that code before the point where the streams end, if that changes nothing.',
    isTimingOnly: true,
  },
  'order-dependent': {
    summary:
      'Code that runs when the stream ends would run later, after the hooks and the output bindings',
    advice: 'Check whether the order matters. If not, use --best-effort.',
    isTimingOnly: true,
  },
  'ending-would-run': {
    summary:
      'The stream does not end at destruction today, and ending it would run or stop other code',
    advice: 'Decide what should happen at destruction, and migrate it by hand.',
  },
  'unknown-decorator': {
    summary: 'A decorator that is not known may rely on the present shape of the class',
    advice: 'Remove the decorator, or migrate the class by hand.',
  },
  'unresolved-base': {
    summary: 'A base of the class cannot be found',
    advice: 'Install or generate what is missing.',
  },
  'unreadable-file': {
    summary: 'A related file cannot be read',
    advice: 'Mend the file, then run the migration again.',
  },
  'type-error': {
    summary: 'The migrated code would have a new error',
    advice: 'Remove the cause, or migrate the family by hand.',
  },
  'outside-scope': {
    summary: 'A file that has to change is outside --path or --project',
    advice: 'Widen the option, or leave it out.',
  },
} as const satisfies Record<string, ReasonText>;

export type Reason = keyof typeof REASONS;

export function reasonText(reason: Reason): ReasonText {
  return REASONS[reason];
}
