import { existsSync, readFileSync } from 'node:fs';
import { build, merge, open } from 'lookaside';
import { describe, expect, onTestFinished, test } from 'vitest';
import { built, KINDS, keysOf } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const bytes = (...values) => Uint8Array.from(values);
const TOWNS = [
  [['PL', 'Kraków'], 1],
  [['PL', 'Opole'], 2],
  [['DE', 'Krakow am See'], 3],
  [['DE', 'Krakow'], 4],
];

async function merged(inputs, options) {
  const path = file();
  await merge(path, inputs, options);
  const dictionary = open(path);
  onTestFinished(() => dictionary.close());
  return dictionary;
}

describe.each(KINDS)('%s', (kind) => {
  test('counts numbers as their text, and gives keys back as arrays of strings', async () => {
    const dictionary = await built(file(), [{ key: [7, 2n ** 70n, 'x'], value: 'found' }], { kind });
    const key = ['7', '1180591620717411303424', 'x'];
    expect(dictionary.info).toMatchObject({ keyParts: 3, version: 2 });
    expect(keysOf(dictionary.entries())).toEqual([key]);
    expect(dictionary.get([7n, ...key.slice(1)])).toBe('found');
    expect(dictionary.getMany([key, [7, 2n ** 70n, 'x'], ['07', key[1], 'x']])).toEqual(['found', 'found', undefined]);
  });

  test('an array of one part is that part, and needs no new format', async () => {
    const [plain, wrapped] = [file(), file()];
    await build(plain, [['7', 1]], { kind });
    const dictionary = await built(wrapped, [[[7], 1]], { kind });
    expect(readFileSync(wrapped)).toEqual(readFileSync(plain));
    expect([dictionary.get(['7']), ...dictionary.getMany([['7'], [7], '7'])]).toEqual([1, 1, 1, 1]);
  });

  test('takes parts that are bytes, and gives them back on request', async () => {
    const key = [bytes(0xff, 0, 1), bytes(0, 0xc3)];
    const dictionary = await built(file(), [[key, 1]], { kind, keys: 'bytes' });
    expect(keysOf(dictionary.entries())).toStrictEqual([key]);
    expect([dictionary.get(key), ...dictionary.getMany([key, ['ÿ\0\x01', key[1]]])]).toEqual([1, 1, undefined]);
  });

  test('finds long parts, in batches beyond the room that packing starts with', async () => {
    const keys = Array.from({ length: 300 }, (_, n) => [`${n}`.repeat(n), 'ż東🙂'.repeat(n % 50)]);
    const dictionary = await built(
      file(),
      keys.map((key, n) => [key, n]),
      { kind },
    );
    expect(dictionary.getMany(keys)).toEqual([...keys.keys()]);
    expect(keys.map((key) => dictionary.get(key))).toEqual([...keys.keys()]);
  });

  test('merges, and settles duplicates part by part', async () => {
    const first = await built(file(), TOWNS, { kind, shards: 2 });
    const second = await built(file(), [[['PL', 'Opole'], { new: true }]]);
    const both = await merged([first, second], { duplicates: 'collect', fold: ['case'] });
    expect(both.getMany([['pl', 'opole'], TOWNS[3][0]])).toEqual([[2, { new: true }], [4]]);
    await expect(merge(file(), [first, second])).rejects.toEqual(failure('DUPLICATE_KEY', "[ 'PL', 'Opole' ]"));
    const plain = await built(file(), ['Opole']);
    await expect(merge(file(), [first, plain])).rejects.toEqual(failure('BAD_INPUT', /entry 1 of .*has one part/));
  });
});

test('a search keeps to the leading parts, and counts from the start of the last', async () => {
  const towns = await built(file(), TOWNS, { fold: ['case', 'accents'] });
  expect(keysOf(towns.fuzzy(['pl', 'krakwo']))).toEqual([['PL', 'Kraków']]);
  expect(towns.fuzzy(['PT', 'Kraków'])).toEqual([]);
  expect(keysOf(towns.entries({ prefix: ['de', ''] }))).toEqual([TOWNS[3][0], TOWNS[2][0]]);
  expect(towns.extract(['DE', '🙂 Kraków or Opole'])).toMatchObject([{ key: ['DE', 'Krakow'], start: 3, end: 9 }]);
});

test('leading parts may be longer than the start of a text that a search for prefixes reads first', async () => {
  const leading = 'é'.repeat(700);
  const dictionary = await built(file(), [{ key: [leading, 'ab'] }], { fold: ['accents'] });
  const text = `ab${'c'.repeat(5000)}`;
  expect(dictionary.longestPrefix([leading, text])?.key).toEqual([leading, 'ab']);
  expect(keysOf(dictionary.near([leading, text]))).toEqual([[leading, 'ab']]);
  expect(dictionary.near([`${leading}e`, text], { minPrefix: 0 })).toEqual([]);
});

test('half a surrogate pair in a leading part matches nothing', async () => {
  const dictionary = await built(file(), [{ key: ['\ufffd', 'a'] }, { key: [bytes(0xff), 'a'] }], { keys: 'bytes' });
  const key = ['\ud800', 'a'];
  expect([dictionary.get(key), ...dictionary.getMany([key]), dictionary.longestPrefix(key)]).toEqual(Array(3));
  for (const search of ['fuzzy', 'complete', 'near', 'extract']) expect(dictionary[search](key)).toEqual([]);
  await expect(build(file(), [{ key }])).rejects.toEqual(failure('BAD_INPUT', 'surrogate'));
});

test('another number of parts is a TypeError in every query', async () => {
  const [towns, plain] = [await built(file(), TOWNS), await built(file(), ['a'])];
  const wrong = [
    [towns, 'PL\0Opole'],
    [towns, ['PL']],
    [towns, ['PL', 'Opole', '']],
    [towns, []],
    [plain, ['a', 'b']],
  ];
  for (const [dictionary, key] of wrong) {
    for (const query of ['get', 'has', 'fuzzy', 'complete', 'longestPrefix', 'near', 'extract']) {
      expect(() => dictionary[query](key)).toThrow(TypeError);
    }
    expect(() => dictionary.getMany(Array(20).fill(key))).toThrow(TypeError);
    expect(() => dictionary.entries({ gte: key })).toThrow(TypeError);
  }
  expect(() => towns.get(['PL'])).toThrow("key must be an array of 2 parts, not [ 'PL' ]");
  expect(() => towns.getMany([TOWNS[0][0], ['PL', null]])).toThrow('keys[1][1] must be a string or a number, not null');
});

test('with no entries, no number of parts is wrong', async () => {
  const empty = await built(file(), []);
  expect([empty.get(['a', 'b']), ...empty.getMany([['a', 'b', 'c']]), ...empty.fuzzy(['a', 'b'])]).toEqual(Array(2));
  expect((await merged([empty, await built(file(), TOWNS), empty])).info.keyParts).toBe(2);
});

test.each([
  [[...TOWNS, ['Opole', 5]], {}, failure('BAD_INPUT', 'row 5: the key has one part, and the keys before it have 2')],
  [['a', { key: ['a', 'b'] }], {}, failure('BAD_INPUT', 'row 2: the key has 2 parts')],
  [[{ key: [] }], {}, failure('BAD_INPUT', 'row 1: the key is an empty array')],
  [[{ key: ['a', undefined] }], {}, failure('BAD_INPUT', 'row 1: part 2 of the key is undefined')],
  [[{ key: [['a'], 'b'] }], {}, failure('BAD_INPUT', 'row 1: part 1 of the key')],
  [[{ key: Array(256).fill('a') }], {}, failure('LIMIT', 'the most is 255')],
  [[{ key: Array(2).fill('a'.repeat(40_000)) }], {}, failure('LIMIT', 'the most is 65535')],
  [[[['a', 'b'], 'text']], { kind: 'sparkey' }, failure('UNSUPPORTED', "2 parts, and Sparkey's have one")],
])('a build refuses wrong keys: %#', async (entries, options, error) => {
  const path = file();
  await expect(build(path, entries, options)).rejects.toEqual(error);
  expect([path, `${path}.spi`].filter(existsSync)).toEqual([]);
});
