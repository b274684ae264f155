/** Why a piece of hand-written teardown has to stay as it is written. */
export const PATTERN_REASONS = {
  'fires-elsewhere': {
    summary: 'The notifier also fires outside teardown',
    advice: 'Use a second subject to stop the streams early, then run the migration again.',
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
    summary: 'The subscription is used for more than unsubscribing',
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
  'hook-called-by-hand': {
    summary: 'Code calls or refers to ngOnDestroy, which would no longer end the streams',
    advice: 'Destroy the instance through Angular. In a spec, use fixture.destroy().',
  },
  'service-not-provided': {
    summary: "The destroy service is not in the class's own providers, so it has another lifetime",
    advice: 'Add it to the providers, if it is meant to end with this class.',
  },
  'service-shared': {
    summary: 'Other code can get the same destroy service, and may fire it',
    advice: 'Give that code a provider of its own, or a DestroyRef.',
  },
  'fires-later': {
    summary: 'The notifier is asynchronous, so the streams outlive destruction',
    advice: 'Make it a plain Subject, if nothing relies on the delay.',
  },
  'listener-would-change': {
    summary: 'Code that listens to the notifier does not run exactly once on destruction today',
    advice: 'Decide whether it should, and move it to destroyRef.onDestroy().',
  },
  'flag-read': {
    summary: 'The flag is used for more than takeWhile',
    advice: 'Give the other use a flag of its own.',
  },
  'computed-key': {
    summary:
      'A computed key, as in this[name], or reflection may use a member that would be removed',
    advice: 'Give the key a type that lists its values.',
  },
  'value-not-known': {
    summary: 'The stored value is not known to be a single RxJS subscription',
    advice: 'Give it the type Subscription, and keep one at a time.',
  },
  'mocked-without-pipe': {
    summary: 'A spec replaces the stream with an object that has no pipe',
    advice: 'Give the spec a real observable, such as of(value) or a Subject.',
  },
  'field-order': {
    summary: 'The subscription starts in a field initialiser, and cannot move to the constructor',
    advice: 'Move it to the constructor, and check the fields that are declared after it.',
  },
  'teardown-not-followed': {
    summary: 'This teardown is none of the patterns that are migrated',
    advice: 'Migrate it by hand.',
  },
  'base-still-needed': {
    summary: 'The base class holds nothing but teardown, but something still needs it',
    advice: 'Remove that use, then run the migration again.',
  },
} as const;
