import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { expect, onTestFinished, test } from 'vitest';
import { keysOf } from '../support/dictionaries.js';
import { GOLDEN } from './keys.js';

function openGolden(name) {
  const dictionary = open(fileURLToPath(new URL(`../fixtures/version-2/${name}`, import.meta.url)));
  onTestFinished(() => dictionary.close());
  return dictionary;
}

test.each(GOLDEN)('%s has its options, its entries and its answers', async (name, entries, options, answers) => {
  const dictionary = openGolden(name);
  expect(dictionary.info).toMatchObject({ ...options, version: 2, keyParts: [entries[0].key].flat().length });
  expect(new Set(dictionary.entries())).toStrictEqual(new Set(entries.map((entry) => ({ weight: 0, ...entry }))));
  expect(dictionary.getMany(answers.map(([key]) => key))).toStrictEqual(answers.map(([, value]) => value));
  await dictionary.verify();
});

test.each(['fst-parts.dict', 'fst-parts-shards.dict'])('%s finds a typo at either end of the last part', (name) => {
  const dictionary = openGolden(name);
  for (const typo of ['Xrakow am See', 'Krakow am Sea']) {
    expect(keysOf(dictionary.fuzzy(['DE', typo], { maxEdits: 1 }))).toEqual([['DE', 'Krakow am See']]);
  }
});
