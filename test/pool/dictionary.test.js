import { build, LookasideError, merge, open } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { collect, range, sharedPool, testPool } from './support.js';

const file = scratch();
const dictionaries = { words: file(), ids: file() };
const shared = sharedPool({ dictionaries });

beforeAll(async () => {
  const words = ['tea', 'team', 'teapot', 'oak'].map((key, weight) => ({ key, value: { weight }, weight }));
  await build(dictionaries.words, words, { wordIndex: true });
  const ids = range(1000).map((n) => [`id${n}`, n]);
  await build(dictionaries.ids, ids, { kind: 'hash' });
});

test('answers each query as the dictionary itself does', async () => {
  const local = open(dictionaries.words);
  const pooled = shared().dictionary('words');
  for (const [method, ...parameters] of [
    ['get', 'tea'],
    ['get', 'coffee'],
    ['has', Buffer.from('oak')],
    ['getMany', ['oak', 'elm', Buffer.from('team')]],
    ['fuzzy', 'taem', { maxEdits: 2, limit: Number.POSITIVE_INFINITY }],
    ['complete', 'te', { limit: 2 }],
    ['similar', 'oak tea', { minScore: 0.1 }],
    ['completeWords', 'te', { limit: 2 }],
    ['longestPrefix', 'teamwork'],
    ['near', 'teal'],
    ['extract', 'an oak teapot'],
  ]) {
    expect(await pooled[method](...parameters)).toStrictEqual(local[method](...parameters));
  }
});

test('takes keys of several parts and points, as they are at the call', async () => {
  const paths = { towns: file(), rates: file() };
  await build(paths.towns, [
    [['PL', 'Kraków'], 1],
    [['DE', 7], 2],
  ]);
  await build(paths.rates, [{ key: '2024-01-01', to: '2024-12-31', value: 3 }], { ranges: 'date' });
  const pool = testPool({ dictionaries: paths, threads: 1 });
  const [towns, rates] = [pool.dictionary('towns'), pool.dictionary('rates')];
  const [parts, day] = [['PL', Buffer.from('Kraków')], new Date('2024-06-01')];
  const answers = [
    towns.get(parts),
    towns.getMany([
      ['DE', 7n],
      ['DE', 8],
    ]),
    rates.get(day),
    rates.has('2025-01-01'),
  ];
  parts[1].fill(0);
  parts[0] = 'DE';
  day.setFullYear(1999);
  expect(await Promise.all(answers)).toEqual([1, [2, undefined], 3, false]);
  expect(await towns.fuzzy(['PL', 'Krakwó'])).toMatchObject([{ key: ['PL', 'Kraków'] }]);
  for (const wrong of ['PL', ['PL'], ['PL', () => {}]]) await expect(towns.get(wrong)).rejects.toThrow(TypeError);
});

test('every kind of value comes back equal, distinct from a miss, and outlives the pool', async () => {
  const large = new Uint8Array(20_000_000).fill(7);
  const own = JSON.parse('{"__proto__":{"a":1}}');
  const values = [
    0,
    '',
    false,
    null,
    new Uint8Array(),
    2n ** 53n + 1n,
    new Date(5),
    { list: [new Uint8Array([1])] },
    own,
  ];
  const path = file();
  await build(path, [...values.map((value, n) => [`${n}`, value]), ['large', large]]);
  const pool = testPool({ dictionaries: { values: path } });
  const pooled = pool.dictionary('values');
  const keys = [...values.keys(), 'absent'].map(String);
  const records = [...keys, 'large'].map((key) => ({ key }));

  const bytes = await pooled.get('large');
  const singly = await Promise.all(keys.map(pooled.get));
  const together = await pooled.getMany(keys);
  const enriched = (await collect(pool.enrich(records, [{ dictionary: 'values', on: 'key' }]))).map((it) => it.values);
  await pool.close();

  for (const found of [bytes, enriched.pop()]) expect(Buffer.compare(found, large)).toBe(0);
  expect(singly).toStrictEqual([...values, undefined]);
  expect(together).toStrictEqual([...values, undefined]);
  expect(enriched).toStrictEqual([...values, null]);
  expect(JSON.stringify(singly.at(-2))).toBe(JSON.stringify(own));
});

test('getMany sends a long text that it repeats only once', async () => {
  const path = file();
  const texts = ['a', 'b'].map((middle) => `${'x'.repeat(200_000)}${middle}${'x'.repeat(200_000)}`);
  await build(path, [
    ['a', texts[0]],
    ['b', texts[1]],
  ]);
  const pooled = testPool({ dictionaries: { texts: path }, threads: 1 }).dictionary('texts');
  expect(await pooled.getMany(['a', 'b', 'c', 'a'])).toStrictEqual([...texts, undefined, texts[0]]);
  const used = () => globalThis.gc() ?? process.memoryUsage().heapUsed;
  const before = used();
  const found = await pooled.getMany(Array(250).fill('a'));
  expect(used() - before).toBeLessThan(10_000_000);
  expect(new Set(found)).toEqual(new Set([texts[0]]));
});

test('fresh workers keep 500 shapes apart, in two files and in their merger', async () => {
  const paths = { a: file(), b: file(), both: file() };
  const shaped = (tag, n) => ({ [`${tag}${n}`]: n, inner: { [`${tag}${n % 7}`]: [n] } });
  const entries = (tag) => range(500).map((n) => [`${tag}${n}`, shaped(tag, n)]);
  await build(paths.a, entries('a'));
  await build(paths.b, entries('b'), { kind: 'hash' });
  await merge(paths.both, [paths.a, paths.b]);
  const pool = testPool({ dictionaries: paths, threads: 2 });
  const random = seeded(500);
  const asked = range(3000).map(() => [random(2) ? 'a' : 'b', random(500), random(2)]);
  const answers = asked.map(([tag, n, merged]) => pool.dictionary(merged ? 'both' : tag).get(`${tag}${n}`));
  expect(await Promise.all(answers)).toEqual(asked.map(([tag, n]) => shaped(tag, n)));
});

test('calls made together each get their own answer or their own error', async () => {
  const ids = shared().dictionary('ids');
  const wrong = [
    ids.get(7),
    ids.getMany(['a', () => {}]),
    ids.fuzzy('a', { limit() {} }),
    ids.fuzzy('a', { limit: -1 }),
  ];
  const failures = Promise.allSettled([...wrong, ids.fuzzy('id1')]);
  expect(await Promise.all(range(1000).map((n) => ids.get(`id${n}`)))).toEqual(range(1000));
  const errors = (await failures).map(({ reason }) => reason);
  expect(errors.map((error) => error.constructor)).toEqual([
    TypeError,
    TypeError,
    TypeError,
    RangeError,
    LookasideError,
  ]);
  expect(errors.at(-1)).toEqual(failure('UNSUPPORTED', dictionaries.ids));
});

test('takes its arguments as they are at the call', async () => {
  const key = Buffer.from('id1');
  const answer = shared().dictionary('ids').get(key);
  key.write('id2');
  expect(await answer).toBe(1);
});

test("honours an open dictionary's options, never closes it, and outlives it", async () => {
  const mine = open(dictionaries.words, { keys: 'bytes' });
  const first = testPool({ dictionaries: { mine }, threads: 1 });
  await first.close();
  const pool = testPool({ dictionaries: { mine }, threads: 1 });
  mine.close();

  const oak = new TextEncoder().encode('oak');
  await pool.reload('mine');
  expect((await pool.dictionary('mine').longestPrefix('oaks')).key).toStrictEqual(oak);
  const [record] = await collect(
    pool.enrich([{ text: 'oaks' }], [{ dictionary: 'mine', on: 'text', match: 'prefix' }]),
  );
  expect(record.mine_key).toStrictEqual(oak);
  expect(() => testPool({ dictionaries: { mine } })).toThrow(failure('CLOSED'));
});

test('close answers the calls already made, and refuses later ones', async () => {
  const pool = testPool({ dictionaries });
  const ids = pool.dictionary('ids');
  expect(() => pool.dictionary('other')).toThrow(failure('NOT_FOUND'));
  const early = ids.get('id5');
  const closed = pool.close();
  await expect(ids.get('id6')).rejects.toEqual(failure('CLOSED'));
  await expect(pool.reload('ids')).rejects.toEqual(failure('CLOSED'));
  await closed;
  expect(await early).toBe(5);
});
