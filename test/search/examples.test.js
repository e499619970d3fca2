import { describe, expect, test } from 'vitest';
import { built, keysOf } from '../support/dictionaries.js';
import { Model } from '../support/model.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const scored = (matches) => matches.map(({ key, distance }) => [key, distance]);
const weighted = (weights) => Object.entries(weights).map(([key, weight]) => ({ key, weight }));

describe.each([true, false])('fuzzy, with suffixIndex %s', (suffixIndex) => {
  test('counts characters, not bytes or UTF-16 units', async () => {
    const keys = ['Оксана', '東京タワー', 'x🙂'];
    const dictionary = await built(file(), keys, { suffixIndex });
    const within1 = (query, exactPrefix) => scored(dictionary.fuzzy(query, { maxEdits: 1, exactPrefix }));
    for (const key of keys) expect(within1(key)).toEqual([[key, 0]]);
    expect(within1('Оксена')).toEqual([['Оксана', 1]]);
    expect(within1('xy')).toEqual([['x🙂', 1]]);
    expect(within1('Оксена', 3)).toEqual([['Оксана', 1]]);
    expect(within1('Оксена', 4)).toEqual([]);
    expect(within1('x🙃', 1)).toEqual([['x🙂', 1]]);
    expect(within1('x🙃', 2)).toEqual([]);
  });

  test('does not report a key that the exact prefix merely passes', async () => {
    const dictionary = await built(file(), ['p', 'plank'], { suffixIndex });
    expect(dictionary.fuzzy('pla', { maxEdits: 0, exactPrefix: 1 })).toEqual([]);
  });

  test('is optimal string alignment', async () => {
    const long = 'abcdefghij'.repeat(20);
    const entries = ['from', 'abc', long, long.slice(3), `${long.slice(0, 99)}x${long.slice(101)}`].map((key) => ({
      key,
      value: true,
    }));
    const dictionary = await built(file(), entries, { suffixIndex });
    const distance = (query, key, transpositions) =>
      dictionary.fuzzy(query, { maxEdits: 3, transpositions }).find((match) => match.key === key).distance;
    expect([distance('form', 'from'), distance('form', 'from', false), distance('ca', 'abc')]).toEqual([1, 2, 3]);
    expect(dictionary.fuzzy(long, { maxEdits: 3 })).toEqual(new Model(entries).fuzzy(long, { maxEdits: 3 }));
    expect(dictionary.fuzzy(long, { maxEdits: 3 })).toHaveLength(3);
  });

  test('takes the longest keys, and queries longer still', async () => {
    const key = 'é'.repeat(32_767);
    const dictionary = await built(file(), [key, 'a'], { suffixIndex });
    expect(scored(dictionary.fuzzy(`x${key}`, { maxEdits: 1 }))).toEqual([[key, 1]]);
    expect(dictionary.fuzzy('a'.repeat(1 << 20), { maxEdits: 8 })).toEqual([]);
    expect(keysOf(dictionary.complete('é'))).toEqual([key]);
  });
});

test("'auto' allows no edit up to 2 characters, one up to 5, then two", async () => {
  const dictionary = await built(file(), ['ab', 'abc', 'abcde', 'abcdef']);
  const closest = (query) => dictionary.fuzzy(query)[0]?.distance;
  expect(['ax', 'abx', 'axx', 'abxxe', 'abxxef'].map(closest)).toEqual([undefined, 1, undefined, undefined, 2]);
});

test('complete gives the true best by weight', async () => {
  const dictionary = await built(file(), weighted({ tea: 1, team: 2, teapot: 3, oak: 4 }));
  expect(keysOf(dictionary.complete('tea', { limit: 2 }))).toEqual(['teapot', 'team']);
  expect(keysOf(dictionary.complete('', { limit: 2 }))).toEqual(['oak', 'teapot']);
});

test('complete ranks ranges that span every level of the weights', async () => {
  const entries = Array.from({ length: 70_000 }, (_, n) => ({
    key: String(n),
    value: true,
    weight: (n * 7919) % 1013,
  }));
  const dictionary = await built(file(), entries);
  const model = new Model(entries);
  for (const prefix of ['', '1', '7', '69', '123']) {
    expect(dictionary.complete(prefix, { limit: 300 })).toEqual(model.complete(prefix, { limit: 300 }));
  }
});

test('complete forgives a typo in the prefix', async () => {
  const dictionary = await built(file(), ['port royal', 'port royale']);
  expect(scored(dictionary.complete('prot royal', { maxEdits: 1 }))).toEqual([
    ['port royal', 1],
    ['port royale', 1],
  ]);
});

test('complete and near take a prefix of bytes that ends inside a character', async () => {
  const dictionary = await built(file(), ['é', 'ß', 'x']);
  expect(keysOf(dictionary.complete(Uint8Array.of(0xc3)))).toEqual(['ß', 'é']);
  expect(keysOf(dictionary.near(Uint8Array.of(0xc3)))).toEqual(['ß', 'é']);
  expect(dictionary.near('ü')).toEqual([]);
});

test('near and longestPrefix follow the query as far as they can', async () => {
  const dictionary = await built(file(), weighted({ u2: 0, u2yh: 1, u2yk: 5, u3qc: 9 }));
  expect(keysOf(dictionary.near('u2yz'))).toEqual(['u2yk', 'u2yh']);
  expect(dictionary.near('u2yz', { minPrefix: 4 })).toEqual([]);
  expect(dictionary.longestPrefix('u2yh7')).toEqual({ key: 'u2yh', value: true, weight: 1, distance: 0 });
  expect(dictionary.longestPrefix('u')).toBeUndefined();
});

describe('extract', () => {
  const mentions = (dictionary, text, options) =>
    dictionary.extract(text, options).map(({ start, end, key }) => [text.slice(start, end), key]);

  test('prefers the longer mention, and keeps to whole words', async () => {
    const dictionary = await built(file(), ['York', 'New York', 'Ely', '']);
    expect(mentions(dictionary, '🙂 New York, Elysium, York.')).toEqual([
      ['New York', 'New York'],
      ['York', 'York'],
    ]);
    expect(mentions(dictionary, 'to New Yrok', { maxEdits: 1 })).toEqual([['New Yrok', 'New York']]);
  });

  test('finds keys inside a script without spaces', async () => {
    const dictionary = await built(file(), ['東京', '東京タワー', '京都']);
    expect(mentions(dictionary, '東京タワーと京都')).toEqual([]);
    expect(mentions(dictionary, '東京タワーと京都', { boundaries: 'none' }).map(([text]) => text)).toEqual([
      '東京タワー',
      '京都',
    ]);
  });

  test('keeps offsets right where folding changes a length', async () => {
    const dictionary = await built(file(), ['Strasse', 'Łódź', 'ffi', 's'], { fold: ['case', 'accents'] });
    const text = 'İ STRAßE ﬃ lo\u0301dz\u0301 ß!';
    const expected = [
      ['STRAßE', 'Strasse'],
      ['ﬃ', 'ffi'],
      ['lo\u0301dz\u0301', 'Łódź'],
    ];
    expect(mentions(dictionary, text)).toEqual(expected);
    expect(mentions(dictionary, text, { boundaries: 'none' })).toEqual(expected);
  });

  test('counts in bytes for a text of bytes', async () => {
    const dictionary = await built(file(), ['ab']);
    expect(dictionary.extract(Buffer.from('é ab'))).toMatchObject([{ start: 3, end: 5 }]);
  });
});

test('wrong arguments are named', async () => {
  const dictionary = await built(file(), ['a']);
  const wrong = [
    [TypeError, /key/, () => dictionary.get(1)],
    [TypeError, /key/, () => dictionary.has()],
    [TypeError, /keys must/, () => dictionary.getMany('a')],
    [TypeError, /keys\[1\]/, () => dictionary.getMany(['a', undefined])],
    [TypeError, /prefix/, () => dictionary.entries({ prefix: 1 })],
    [TypeError, /options/, () => dictionary.fuzzy('a', 2)],
    [TypeError, /query/, () => dictionary.fuzzy(new Uint16Array(1))],
    [TypeError, /maxEdits/, () => dictionary.fuzzy('a', { maxEdits: '1' })],
    [RangeError, /maxEdits/, () => dictionary.fuzzy('a', { maxEdits: 9 })],
    [RangeError, /maxEdits/, () => dictionary.complete('a', { maxEdits: -1 })],
    [RangeError, /limit/, () => dictionary.near('a', { limit: 1.5 })],
    [RangeError, /limit/, () => dictionary.fuzzy('a', { limit: Number.NaN })],
    [RangeError, /exactPrefix/, () => dictionary.fuzzy('a', { exactPrefix: -1 })],
    [TypeError, /transpositions/, () => dictionary.fuzzy('a', { transpositions: 0 })],
    [RangeError, /boundaries/, () => dictionary.extract('a', { boundaries: 'line' })],
  ];
  for (const [type, message, call] of wrong) {
    expect(call).toThrow(type);
    expect(call).toThrow(message);
  }
});
