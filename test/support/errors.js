import { expect } from 'vitest';

/** Matches a `LookasideError` with this `code` and, if given, a message that matches the string or pattern. */
export function failure(code, message = '') {
  const text = message instanceof RegExp ? expect.stringMatching(message) : expect.stringContaining(message);
  return expect.objectContaining({ name: 'LookasideError', code, message: text });
}
