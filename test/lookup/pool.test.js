import { build } from 'lookaside';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Executor } from '../../dist/executor/executor.js';
import { collect, range, script, sharedPool, testPool, untilFailure } from '../pool/support.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { buildDamaged, warningsOf } from './support.js';

const file = scratch();
const dictionaries = { towns: file(), places: file(), rates: file(), sizes: file(), groups: file() };
const pool = sharedPool({ dictionaries });
const added = async (records, lookup) =>
  (await collect(pool().enrich(records, [{ ...lookup, as: 'it' }]))).map(({ it }) => it);

beforeAll(async () => {
  await build(dictionaries.towns, Object.entries({ Oslo: { land: 'NO', people: 7 }, Bern: null, '2024-05-01': 'day' }));
  await build(dictionaries.places, [[['NO', 'Oslo'], 1]]);
  const rates = [
    [['EUR', '2024-01-01'], 4.3],
    [['EUR', '2024-02-01'], 4.4],
  ];
  await build(dictionaries.rates, rates, { ranges: 'date' });
  await build(dictionaries.sizes, [{ key: 2n ** 60n, to: 2n ** 60n, value: 'huge' }], { ranges: 'number' });
  const members = [1, 2].map((n) => ['a', { n, other: n }]);
  await build(dictionaries.groups, members, { duplicates: 'collect' });
});

test('`on` is a name of its own first, and then a path, through getters too', async () => {
  class User {
    get town() {
      return 'Oslo';
    }
  }
  const records = [
    { user: { town: 'Oslo' } },
    { 'user.town': 'x', user: new User() },
    { user: new User() },
    { user: null },
  ];
  const oslo = { land: 'NO' };
  expect(await added(records, { dictionary: 'towns', on: 'user.town', fields: ['land'] })).toEqual([
    oslo,
    null,
    oslo,
    null,
  ]);
});

test('a date is a key and a point, and a large number is its exact value', async () => {
  const on = ['money', 'day'];
  const days = [new Date('2024-01-31T23:59Z'), '2024-02-01', new Date(0), 'soon', new Date(Number.NaN)];
  const records = days.map((day) => ({ money: 'EUR', day }));
  expect(await added(records, { dictionary: 'rates', on })).toEqual([4.3, 4.4, null, null, null]);
  expect(await added([{ n: 2 ** 60 }], { dictionary: 'sizes', on: 'n' })).toEqual(['huge']);
  expect(await added([{ day: new Date('2024-05-01') }], { dictionary: 'towns', on: 'day' })).toEqual(['day']);
});

test('a stored null is a match, and `fields` applies to each collected value', async () => {
  expect(await added([{ k: 'Bern' }, { k: 'x' }], { dictionary: 'towns', on: 'k', default: 0 })).toEqual([null, 0]);
  expect(await added([{ k: 'a' }], { dictionary: 'groups', on: 'k', fields: ['n'] })).toEqual([[{ n: 1 }, { n: 2 }]]);
});

test('a field that no record has draws one warning, even from a stream that goes on', async () => {
  function* endless() {
    for (;;) yield { town: 'Oslo' };
  }
  const warnings = await warningsOf('LOOKASIDE_UNKNOWN_FIELD', async () => {
    await added([{ id: 1 }, { id: 2, late: null }], { dictionary: 'towns', on: 'late' });
    await added([], { dictionary: 'towns', on: 'none' });
    for (const _ of range(2)) await added([{ town: 'Oslo' }], { dictionary: 'towns', on: 'twon' });
    await added([{ town: 'Oslo' }], { dictionary: 'towns', on: 'town', fields: ['lnad'] });
    const stream = pool().enrich(endless(), [{ dictionary: 'towns', on: 'city' }]);
    for (let count = 0; count < 11_000; count++) await stream.next();
    expect(process.emitWarning).toHaveBeenCalledTimes(3);
    await stream.return();
  });
  expect(warnings).toEqual(
    [/'twon'.*\[ 'town' \]/, /'lnad'.*'land'/, /'city'/].map((text) => expect.stringMatching(text)),
  );
});

test('so does an option that nothing knows', async () => {
  const work = () => added([], { dictionary: 'towns', on: 'town', maxEdit: 1 });
  expect(await warningsOf('LOOKASIDE_UNKNOWN_OPTION', work)).toEqual([expect.stringContaining("'maxEdits'")]);
});

test('wrong options are refused at once', () => {
  const enriching = (...lookups) => pool().enrich.bind(undefined, [], lookups);
  const town = { dictionary: 'towns', on: 'town' };
  for (const wrong of [{ keep: 'some' }, { ties: 'last' }, { limit: 0 }, { limit: 1.5 }, { minScore: 70 }]) {
    expect(enriching({ ...town, ...wrong })).toThrow(RangeError);
  }
  for (const wrong of [{ on: [] }, { on: ['a', 'b'] }, { dictionary: 'places' }, { fields: [1] }, { respell: 'yes' }]) {
    expect(enriching({ ...town, ...wrong })).toThrow(TypeError);
  }
  const several = ['a', 'b'].map((as) => ({ ...town, as, match: 'fuzzy', limit: 2 }));
  expect(enriching(...several)).toThrow(failure('BAD_INPUT', 'Only one lookup'));
});

test('arrays that cannot be paired, or that hold no keys, name their record', async () => {
  for (const [town, message] of [
    [['Oslo'], "Record 2 has arrays of different lengths, 2 in 'land' and 1 in 'town'"],
    [['Oslo', ['Bergen']], "Record 2 has [ 'Bergen' ] in 'town'"],
  ]) {
    const records = [
      { land: 'NO', town: ['Oslo'] },
      { land: ['NO', 'NO'], town },
    ];
    const { results, error } = await untilFailure(
      pool().enrich(records, [{ dictionary: 'places', on: ['land', 'town'] }]),
    );
    expect([results.map(({ places }) => places), error]).toEqual([[[1]], failure('BAD_INPUT', message)]);
  }
});

test.each(['text', 'object'])('%s that cannot be decoded fails its own record, after all before it', async (shape) => {
  const damaged = await buildDamaged(file(), shape);
  const records = range(600).map((id) => ({ id }));
  const enriched = testPool({ dictionaries: { damaged }, threads: 1 }).enrich(records, [
    { dictionary: 'damaged', on: 'id' },
  ]);
  const { results, error } = await untilFailure(enriched);
  expect(results.map(({ id }) => id)).toEqual(range(500));
  expect(error).toEqual(failure('CORRUPT', `Record 501: ${damaged} is damaged`));
});

test('a repeated large value is decoded as it is given out, and a large string only once', async () => {
  const path = file();
  await build(path, Object.entries({ list: range(20_000).map((n) => ({ n })), text: 'x'.repeat(1e6) }));
  const { stdout } = await script(
    `import { createPool } from 'lookaside';
    const pool = createPool({ dictionaries: { d: ${JSON.stringify(path)} }, threads: 1, batchSize: 256 });
    const enrich = (key) => pool.enrich(Array(200).fill({ key }), [{ dictionary: 'd', on: 'key' }]);
    const texts = [];
    let items = 0;
    for await (const { d } of enrich('list')) items += d.splice(0).length;
    for await (const { d } of enrich('text')) texts.push(d);
    console.log([items, texts.length, process.memoryUsage().arrayBuffers < 2e7].join());`,
    ['--max-old-space-size=40'],
  );
  expect(stdout).toBe('4000000,200,true\n');
});

test.each([
  ['exact', 0, 4],
  ['exact', 50, 20],
  ['fuzzy', 0, 20],
])('of 20 batches of %s lookups that take %i ms, %i go to a worker', async (match, milliseconds, sent) => {
  const { run } = Executor.prototype;
  const spy = vi.spyOn(Executor.prototype, 'run').mockImplementation(async function (...call) {
    return { ...(await run.apply(this, call)), milliseconds };
  });
  vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => vi.restoreAllMocks());
  const records = range(200).map(() => ({ town: 'Oslo' }));
  const enriched = testPool({ dictionaries, threads: 1, batchSize: 10 }).enrich(records, [
    { dictionary: 'towns', on: 'town', match },
  ]);
  expect((await collect(enriched)).map(({ towns }) => towns.land)).toEqual(records.map(() => 'NO'));
  expect(spy).toHaveBeenCalledTimes(sent);
});

test('a signal ends the stream with its reason', async () => {
  const controller = new AbortController();
  const records = range(5000).map(() => ({ town: 'Olso' }));
  const stream = pool().enrich(records, [{ dictionary: 'towns', on: 'town', match: 'fuzzy' }], {
    signal: controller.signal,
  });
  await stream.next();
  controller.abort('enough');
  await expect(stream.next()).rejects.toBe('enough');
});
