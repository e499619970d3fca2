import fc from 'fast-check';
import { build, open } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { collect, range, sharedPool, testPool, untilFailure } from './support.js';

const file = scratch();
const dictionaries = { cities: file(), ids: file() };
const byId = [{ dictionary: 'ids', on: 'id' }];
const shared = sharedPool({ dictionaries, batchSize: 10 });

beforeAll(async () => {
  const cities = [
    ['Kraków', { country: 'PL' }],
    ['Oslo', { country: 'NO' }],
    ['', 'the empty key'],
    ['\ufffd', 'the replacement character'],
  ];
  await build(dictionaries.cities, cities, { fold: ['case', 'accents'] });
  const ids = range(100).map((n) => [String(n), n]);
  await build(dictionaries.ids, ids, { kind: 'hash' });
});

test('adds the fields of each kind of lookup to copies', async () => {
  const orders = [{ town: 'krakwo', id: 0 }, { town: 'Oslo S', id: '7' }, { town: 'Timbuktu' }].map(Object.freeze);
  const enriched = shared().enrich(orders, [
    ...byId,
    { dictionary: 'cities', on: 'town', as: 'city', match: 'fuzzy', maxEdits: 1 },
    { dictionary: 'cities', on: 'town', as: 'start', match: 'prefix' },
  ]);
  const noCity = { city: null, city_key: null, city_distance: null };
  const emptyStart = { start: 'the empty key', start_key: '' };
  expect(await collect(enriched)).toStrictEqual([
    { ...orders[0], ids: 0, city: { country: 'PL' }, city_key: 'Kraków', city_distance: 1, ...emptyStart },
    { ...orders[1], ids: 7, ...noCity, start: { country: 'NO' }, start_key: 'Oslo' },
    { ...orders[2], ids: null, ...noCity, ...emptyStart },
  ]);
});

test('agrees with the queries on one thread, for any keys and shards', async () => {
  const word = fc.string({ unit: fc.constantFrom('a', 'b', 'B', 'ż', '東', '🙂'), minLength: 1, maxLength: 6 });
  const keys = [...new Set(fc.sample(word, { seed: 1, numRuns: 400 }))];
  const path = file();
  const entries = keys.map((key, n) => ({ key, value: { [`field${n % 50}`]: n }, weight: n % 7 }));
  await build(path, entries, { shards: 3, fold: ['case'] });
  const words = open(path);
  const records = fc.sample(word, { seed: 2, numRuns: 5000 }).map((text) => ({ text }));
  const lookups = ['exact', 'fuzzy', 'prefix'].map((match) => ({ dictionary: 'words', on: 'text', as: match, match }));

  const expected = records.map(({ text }) => {
    const [near, start] = [words.fuzzy(text)[0], words.longestPrefix(text)];
    const fuzzy = { fuzzy: near?.value ?? null, fuzzy_key: near?.key ?? null, fuzzy_distance: near?.distance ?? null };
    return {
      text,
      exact: words.get(text) ?? null,
      ...fuzzy,
      prefix: start?.value ?? null,
      prefix_key: start?.key ?? null,
    };
  });
  expect(await collect(testPool({ dictionaries: { words } }).enrich(records, lookups))).toEqual(expected);
});

test('takes numbers, bigints, bytes and getters as keys, and nothing as a miss', async () => {
  const pool = shared();
  const inherited = Object.create({ id: 5 });
  const hits = await collect(pool.enrich([{ id: 2 }, { id: 3n }, { id: Buffer.from('4') }, inherited], byId));
  expect(hits.map(({ ids }) => ids)).toEqual([2, 3, 4, 5]);

  const blanks = [{}, { town: null }, { town: '' }, { town: new Uint8Array() }, { town: '\ud83d' }];
  for (const match of ['exact', 'fuzzy']) {
    for (const on of ['town', 'constructor', '__proto__']) {
      const misses = await collect(pool.enrich(blanks, [{ dictionary: 'cities', on, match }]));
      expect(misses.map(({ cities }) => cities)).toEqual(blanks.map(() => null));
    }
  }
});

test('keeps a field named __proto__ as a field', async () => {
  const pool = shared();
  const lookup = { dictionary: 'cities', on: 'town' };
  const [kept] = await collect(pool.enrich([JSON.parse('{"__proto__":{"a":1},"town":"Oslo"}')], [lookup]));
  const [added] = await collect(pool.enrich([{ town: 'Oslo' }], [{ ...lookup, as: '__proto__' }]));
  expect(JSON.stringify(kept)).toBe('{"__proto__":{"a":1},"town":"Oslo","cities":{"country":"NO"}}');
  expect(JSON.stringify(added)).toBe('{"town":"Oslo","__proto__":{"country":"NO"}}');
  for (const record of [kept, added]) expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
});

test('gives the records before a bad one, then names it', async () => {
  const pool = shared();
  const good = range(24).map((id) => ({ id }));
  const lookups = [...byId, { dictionary: 'cities', on: 'town', match: 'fuzzy' }];
  for (const [bad, message] of [
    [{ ids: undefined }, "Record 25 already has a field 'ids'"],
    [{ cities_distance: 3 }, "Record 25 already has a field 'cities_distance'"],
    [{ id: 1, town: true }, "Record 25 has true in 'town'"],
    [null, 'Record 25 is null'],
    [['a'], "Record 25 is [ 'a' ]"],
  ]) {
    const { results, error } = await untilFailure(pool.enrich([...good, bad, ...good], lookups));
    expect(results.map(({ ids }) => ids)).toEqual(range(24));
    expect(error).toEqual(failure('BAD_INPUT', message));
  }
});

test('refuses wrong lookups at once, and reports what a dictionary cannot answer', async () => {
  const pool = shared();
  const enriching =
    (...lookups) =>
    () =>
      pool.enrich([], lookups);
  expect(() => pool.enrich('text', byId)).toThrow(TypeError);
  expect(() => pool.enrich([], byId[0])).toThrow(TypeError);
  expect(enriching({ dictionary: 'ids' })).toThrow(/lookups\[0\]\.on/);
  expect(enriching({ ...byId[0], match: 'near' })).toThrow(RangeError);
  expect(enriching({ ...byId[0], match: 'fuzzy', maxEdits: 9 })).toThrow(RangeError);
  expect(enriching({ dictionary: 'towns', on: 'id' })).toThrow(failure('NOT_FOUND', "It has 'cities', 'ids'"));
  expect(enriching(byId[0], byId[0])).toThrow(failure('BAD_INPUT', 'Two lookups'));
  expect(enriching(byId[0], { dictionary: 'cities', on: 'ids' })).toThrow(failure('BAD_INPUT', 'an earlier one adds'));

  const fuzzyOnHash = pool.enrich([{ id: 1 }], [{ ...byId[0], match: 'fuzzy' }]);
  await expect(collect(fuzzyOnHash)).rejects.toEqual(failure('UNSUPPORTED', dictionaries.ids));
});

test('one enrich can feed another on a single thread', async () => {
  const pool = testPool({ dictionaries, threads: 1, batchSize: 3 });
  const records = range(100).map((id) => ({ id }));
  const twice = pool.enrich(pool.enrich(records, byId), [{ dictionary: 'ids', on: 'ids', as: 'again' }]);
  expect((await collect(twice)).map(({ again }) => again)).toEqual(range(100));
});
