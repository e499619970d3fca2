import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { expect, test } from 'vitest';
import { conforms } from '../support/conformance.js';
import { settle } from '../support/model.js';
import { GOLDEN } from './hash-index.js';

for (const [name, entries, options] of GOLDEN) {
  const path = fileURLToPath(new URL(`../fixtures/hash-index/${name}`, import.meta.url));
  conforms(name, () => ({ path, entries: settle(entries, 'error'), fold: options.fold, options }));

  test(`${name} has a hash index, which needs no newer version`, () => {
    const dictionary = open(path);
    expect(dictionary.info).toMatchObject({ hashIndex: true, version: options.compress ? 2 : 1 });
    dictionary.close();
  });
}
