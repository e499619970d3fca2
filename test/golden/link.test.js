import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { expect, onTestFinished, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { scratch } from '../support/scratch.js';
import { GOLDEN, ROWS } from './link.js';

const fresh = scratch();
const fixture = (name) => fileURLToPath(new URL(`../fixtures/link/${name}`, import.meta.url));
const json = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));

function opened(name) {
  const dictionary = open(fixture(name));
  onTestFinished(() => dictionary.close());
  return dictionary;
}

test.each(GOLDEN)('%s links as a new build does', async (name, entries, options) => {
  const [golden, rebuilt] = [opened(name), await built(fresh(), entries, { ...options, link: true })];
  await golden.verify();
  const inParts = Array.isArray(entries[0].key);
  // A reader that cannot link skips the index, so it needs no newer version.
  expect(golden.info).toMatchObject({ link: true, version: inParts ? 2 : 1 });
  const rows = inParts ? ROWS : ROWS.map((row) => row.join(' '));
  expect(rows.map((row) => golden.link(row))).toEqual(rows.map((row) => rebuilt.link(row)));
});

test('a saved model gives what it gave', () => {
  const [dictionary, model] = [opened('parts.dict'), json('model.json')];
  const answers = ROWS.map((row) => dictionary.link(row, { model, minConfidence: 0.2 }));
  expect(answers.map((matches) => matches.map(({ value, confidence }) => [value.id, confidence]))).toEqual(
    json('answers.json').map((matches) => matches.map(([id, confidence]) => [id, expect.closeTo(confidence, 1)])),
  );
});
