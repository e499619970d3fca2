import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { expect, test } from 'vitest';
import { conforms } from '../support/conformance.js';
import { settle } from '../support/model.js';
import { GOLDEN as FIRST } from './version-1.js';
import { GOLDEN as SECOND } from './version-2.js';
import { GOLDEN as THIRD } from './version-3.js';

const files = [FIRST, SECOND, THIRD].flatMap((golden, index) => golden.map((file) => [index + 1, ...file]));

for (const [version, name, entries, options] of files) {
  const path = fileURLToPath(new URL(`../fixtures/version-${version}/${name}`, import.meta.url));
  const { kind, fold = [], duplicates = 'error', shards = 1, metadata } = options;
  conforms(name, () => ({ path, entries: settle(entries, duplicates), fold, options }));

  test(`${name} keeps its options`, () => {
    const dictionary = open(path);
    expect(dictionary.info).toMatchObject({
      format: 'lookaside',
      version,
      kind,
      fold,
      duplicates,
      shards,
      metadata,
    });
    dictionary.close();
  });
}
