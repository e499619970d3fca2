import { readFileSync, writeFileSync } from 'node:fs';
import { open } from 'lookaside';
import { onTestFinished } from 'vitest';

/** The types of some sections of a file. */
export const SECTIONS = { records: 3, symbols: 13, hashIndex: 14 };

/** Opens, until the test ends, a `copy` of the dictionary at `path` whose section of some type `change` has altered. */
export function openDamaged(path, copy, type, change) {
  const bytes = readFileSync(path);
  let row = 64;
  while (bytes.readUInt32LE(row) !== type) row += 32;
  const start = bytes.readUInt32LE(row + 8);
  change(bytes.subarray(start, start + bytes.readUInt32LE(row + 16)));
  writeFileSync(copy, bytes);
  const dictionary = open(copy);
  onTestFinished(() => dictionary.close());
  return dictionary;
}
