/** A fault in the user's input. Doors print its message alone, with no stack trace. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
