import { PATTERN_REASONS } from './destroyref/reasons';
import { EXTRACT_REASONS } from './extract/reasons';

interface ReasonText {
  readonly summary: string;
  readonly advice: string;
  /** Only the timing could differ, so `--best-effort` migrates it anyway. */
  readonly isTimingOnly?: true;
}

/** Every reason for which a migration leaves code alone. */
export const REASONS = {
  ...PATTERN_REASONS,
  ...EXTRACT_REASONS,
  'built-with-new': {
    summary: 'The class is created with new, where inject() would fail or use the wrong injector',
    advice: 'Let Angular create it. In a spec, use TestBed.',
  },
  'may-be-built-with-new': {
    summary:
      'The class is passed around as a value, so this code may create it or borrow its methods',
    advice: 'Give the value after new a type that excludes the class, or let Angular create it.',
  },
  'not-angular': {
    summary: 'The class has no Angular decorator, so Angular may not be what creates it',
    advice: 'Add @Injectable() or @Directive() if Angular creates it.',
  },
  'starts-during-teardown': {
    summary:
      'A subscription can start during destruction, when takeUntilDestroyed would no longer subscribe',
    advice: 'If that work has to run during destruction, remove takeUntil from it.',
  },
  'may-start-after-destroy': {
    summary: 'A subscription may start after destruction, when DestroyRef would drop it or throw',
    advice:
      'Cancel the callback that starts it on destruction. If the work has to finish, remove takeUntil from it.',
    isTimingOnly: true,
  },
  'starts-in-a-base': {
    summary:
      "A base class's constructor starts the subscription, before the subclass has injected DestroyRef",
    advice: 'Start it from ngOnInit, or from the constructor of the class itself.',
  },
  'woken-by-neighbour': {
    summary:
      'Other teardown in the same view or injector could make the stream emit before DestroyRef ends it',
    advice: 'Check whether that code can make the stream emit. If not, use --best-effort.',
    isTimingOnly: true,
  },
  'source-ends-first': {
    summary:
      'A source of the stream would complete before DestroyRef ends it, which could run other code',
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
    advice: 'If the work has to finish, remove the teardown from it. Otherwise migrate it by hand.',
  },
  'code-after-notifier': {
    summary:
      'The rest of ngOnDestroy could make the stream emit, since DestroyRef would end it later',
    advice: 'Move that code above the line that ends the streams, if that changes nothing.',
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
    summary: 'An unknown decorator may rely on the members or the base that the class has now',
    advice: 'Remove the decorator, or migrate the class by hand.',
  },
  'unresolved-base': {
    summary: 'A base of the class cannot be found',
    advice: 'Install or generate what is missing.',
  },
  'unreadable-file': {
    summary: 'A related file cannot be read',
    advice: 'Fix the file, then run the migration again.',
  },
  'replaced-file': {
    summary: 'A build swaps a related file through fileReplacements',
    advice:
      'Move what differs between the builds into a setting or a provider, or migrate both files by hand.',
  },
  'generated-file': {
    summary: 'A related file is generated',
    advice: "Change the generator's templates, or leave it as it is.",
  },
  'type-error': {
    summary: 'The migrated code would have a new error',
    advice: 'Remove the cause, or migrate the class hierarchy by hand.',
  },
  'outside-scope': {
    summary:
      'A file that has to change is excluded, or is outside --path, --project or the workspace',
    advice: 'Widen the option, or leave it out.',
  },
} as const satisfies Record<string, ReasonText>;

export type Reason = keyof typeof REASONS;

export function reasonText(reason: Reason): ReasonText {
  return REASONS[reason];
}
