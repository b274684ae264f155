/** A fault in the user's input. Its message is printed alone, with no stack trace. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
