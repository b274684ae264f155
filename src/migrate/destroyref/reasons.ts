/** Why a piece of hand-written teardown has to stay as it is written. */
export const PATTERN_REASONS = {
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
  'hook-called-by-hand': {
    summary: 'ngOnDestroy is used by hand, which would no longer end the streams',
    advice: 'Destroy the instance through Angular. In a spec, use fixture.destroy().',
  },
  'service-not-provided': {
    summary: "The destroy service is not in the class's own providers, so it has another lifetime",
    advice: 'Add it to the providers, if it is meant to end with this class.',
  },
} as const;
