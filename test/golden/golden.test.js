import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { expect, test } from 'vitest';
import { conforms } from '../support/conformance.js';
import { settle } from '../support/model.js';
import { GOLDEN } from './version-1.js';

for (const [name, entries, options] of GOLDEN) {
  const path = fileURLToPath(new URL(`../fixtures/version-1/${name}`, import.meta.url));
  const { kind, fold = [], duplicates = 'error', shards = 1, metadata } = options;
  conforms(name, () => ({ path, entries: settle(entries, duplicates), fold, options }));

  test(`${name} keeps its options`, () => {
    const dictionary = open(path);
    expect(dictionary.info).toMatchObject({
      format: 'lookaside',
      version: 1,
      kind,
      fold,
      duplicates,
      shards,
      metadata,
    });
    dictionary.close();
  });
}
