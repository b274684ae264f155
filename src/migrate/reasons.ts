interface ReasonText {
  readonly summary: string;
  readonly advice: string;
  /** Only the moment at which something ends could differ, so `--best-effort` goes ahead. */
  readonly isTimingOnly?: true;
}

/** Every reason for which a migration leaves code alone. */
export const REASONS = {
  'fires-elsewhere': {
    summary: 'The notifier also fires outside teardown',
    advice: 'Give the early stop a subject of its own, then run the migration again.',
  },
  'fires-conditionally': {
    summary: 'Teardown ends the streams only on some paths',
    advice: 'Make the teardown unconditional, if that is what is meant.',
  },
  'notifier-escapes': {
    summary: 'The notifier is used for more than takeUntil',
    advice: 'Replace the other use, for example with destroyRef.onDestroy().',
  },
  'operator-as-value': {
    summary: 'The operator is not written directly in a pipe',
    advice: 'Move it into the pipe that it ends, and check the brackets.',
  },
  'subscription-read': {
    summary: 'The subscription is used for more than being ended',
    advice: 'Keep it, or give the other use a field of its own.',
  },
  'subscription-replaced': {
    summary: 'The subscription can be replaced while the instance lives',
    advice: 'Keep it, or restructure the stream with switchMap.',
  },
  'ended-early': {
    summary: 'The subscription is also ended outside teardown',
    advice: 'Keep it: DestroyRef can end it only at destruction.',
  },
  'built-with-new': {
    summary: 'The class is built with new, where inject() has no context or the wrong one',
    advice: 'Let Angular create it. In a spec, use TestBed.',
  },
  'not-angular': {
    summary: 'The class has no Angular decorator, so Angular may not be what creates it',
    advice: 'Add @Injectable() or @Directive() if Angular creates it.',
  },
  'hook-called-by-hand': {
    summary: 'ngOnDestroy is used by hand, which would no longer end the streams',
    advice: 'Destroy the instance through Angular. In a spec, use fixture.destroy().',
  },
  'starts-during-teardown': {
    summary:
      'A subscription can start during teardown, where takeUntilDestroyed would never subscribe',
    advice: 'Take the operator off work that has to run on the way out.',
  },
  'may-start-after-destroy': {
    summary: 'A subscription may start after destruction, where DestroyRef raises NG0911 or NG0205',
    advice:
      'End the callback that leads here at destruction too. For the operator, Angular 20.0.1 also lifts this.',
    isTimingOnly: true,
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
  'service-not-provided': {
    summary: "The destroy service is not in the class's own providers, so it has another lifetime",
    advice: 'Add it to the providers, if it is meant to end with this class.',
  },
  'unsupported-form': {
    summary: 'The code has a form that cannot be rewritten safely',
    advice: 'Simplify it, or migrate it by hand.',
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
  'angular-binding': {
    summary: 'A service cannot have inputs, outputs, queries or host bindings',
    advice: 'Leave it in the base, and move the rest with --members.',
  },
  overridden: {
    summary:
      'Subclasses override or must implement the member, and a service cannot call back into them',
    advice: 'Leave it in the base, and move the rest with --members.',
  },
  'this-escapes': {
    summary: 'The instance itself is handed out, and would become the service',
    advice: 'Pass on only the values that are needed.',
  },
  'base-used-elsewhere': {
    summary: 'The base is used as a type, a token or a component of its own',
    advice: 'Remove that use, or keep the base and move its members with --members.',
  },
  'public-api': {
    summary: "The class is a library's public API, so its subclasses are not all known",
    advice: 'Migrate it by hand, in a release that may break its users.',
  },
  'constructor-argument': {
    summary: 'A subclass gives the base something that the service could not inject',
    advice: 'Pass the injected dependency up unchanged, or set the value through a method.',
  },
  'inherited-member': {
    summary: 'The code relies on a class above the base',
    advice: 'Move that member out of its own base first.',
  },
  'scope-unavailable': {
    summary: 'The class cannot provide the service in this scope',
    advice:
      'Try the other --scope. Pipes, services, and classes that are themselves provided can have neither.',
  },
  'shared-element': {
    summary:
      'Two classes that would provide the service meet on one element, and would share one instance',
    advice: 'Keep the base for these directives, or put them on separate elements.',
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
