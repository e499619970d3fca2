import { build, open } from 'lookaside';
import { onTestFinished } from 'vitest';

/** Both of our kinds. */
export const KINDS = ['fst', 'hash'];

/** Builds a dictionary at `path`, and opens it until the calling test ends. `options` serve for both steps. */
export async function built(path, entries, { keys, values, ...options } = {}) {
  await build(path, entries, options);
  const dictionary = open(path, { keys, values });
  onTestFinished(() => dictionary.close());
  return dictionary;
}

/** The keys of some matches. */
export const keysOf = (matches) => Array.from(matches, (match) => match.key);
