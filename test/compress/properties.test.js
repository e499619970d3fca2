import { deepStrictEqual } from 'node:assert';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'lookaside';
import { expect, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { misspell, seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { valuesOf } from './values.js';

const file = scratch();
const SYLLABLES = ['ka', 'Ka', 'ro', 'é', 'e', ' ', 'mi', '東'];

/** Any options, entries to go with them, and a source of keys to ask for. */
function makeCase(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[random(choices.length)];
  const layout = ['fst', 'hash', 'words', 'ranges'][seed % 4];
  const options = {
    kind: layout === 'hash' ? 'hash' : 'fst',
    fold: pick([], [], ['case', 'accents']),
    duplicates: pick('first', 'last', 'collect'),
    shards: pick(1, 1, 3),
    ...(layout === 'words' && { wordIndex: true }),
    ...(layout === 'ranges' && { ranges: 'number' }),
  };
  const inParts = random(3) === 0;
  const weights = pick(1, 1, 4);
  const word = () => Array.from({ length: random(6) }, () => pick(...SYLLABLES)).join('');
  const withParts = (last) => (inParts ? [pick('a', 'A', 'b'), last] : last);
  const entries = valuesOf(random, pick(1, 30, 1200, 1200)).map((value) => {
    const from = random(5000);
    const key = withParts(options.ranges ? from : word());
    return { key, to: from + random(9), value, weight: random(weights) };
  });
  const ask = () => withParts(options.ranges ? random(5000) : misspell(word(), random(2), random));
  return { options, entries, keys: [...entries.map(({ key }) => key), ...Array.from({ length: 50 }, ask)] };
}

function answersOf(dictionary, keys) {
  const { kind, ranges, wordIndex } = dictionary.info;
  const searches = kind === 'fst' && !ranges ? ['fuzzy', 'complete', 'near', 'longestPrefix', 'extract'] : [];
  if (wordIndex) searches.push('similar', 'completeWords');
  const some = keys.slice(-60);
  return {
    entries: [...dictionary.entries()],
    getMany: dictionary.getMany(keys),
    ...Object.fromEntries(['get', 'has', ...searches].map((name) => [name, some.map((key) => dictionary[name](key))])),
  };
}

const bytesAt = (path) =>
  statSync(path).isDirectory() ? readdirSync(path).map((name) => bytesAt(join(path, name))) : readFileSync(path, 'hex');

test.each(Array.from({ length: 24 }, (_, seed) => seed))('case %i answers as it does when plain', async (seed) => {
  const { options, entries, keys } = makeCase(seed);
  const plain = await built(file(), entries, options);
  const compressed = await built(file(), entries, { ...options, compress: true });
  expect(compressed.info).toMatchObject({ compress: true, version: 2 });
  expect(plain.info.compress).toBeUndefined();
  // Node's own comparison is as strict as `toStrictEqual`, and many times as fast.
  deepStrictEqual(answersOf(compressed, keys), answersOf(plain, keys));
  await compressed.verify();
});

test.each([{ kind: 'fst', shards: 2 }, { kind: 'hash' }])(
  'the budget has no bearing on the bytes: %o',
  async (options) => {
    const entries = valuesOf(seeded(1), 20_000).map((value, n) => [`${n}`, value]);
    const paths = [file(), file()];
    await build(paths[0], entries, { ...options, compress: true });
    await build(paths[1], entries, { ...options, compress: true, memoryBytes: 1 << 18 });
    deepStrictEqual(bytesAt(paths[1]), bytesAt(paths[0]));
  },
);
