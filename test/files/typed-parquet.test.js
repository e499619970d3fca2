import { fileURLToPath } from 'node:url';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { build, merge, open } from 'lookaside';
import { buildFromFiles } from 'lookaside/files';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { EntryBatch } from '../../dist/build/entry-batch.js';
import { ValueType } from '../../dist/values/value-type.js';
import { entriesOf, folder } from '../cli/run.js';
import { enrichToText } from '../lookup/support.js';
import { enrichToParquet, parquetOf, TEXT } from '../records/parquet-files.js';
import { failure } from '../support/errors.js';

const { path, file } = folder();
const keysFile = (...keys) => file('keys.parquet', parquetOf({ k: [TEXT, keys] }));
const lookups = (options) => [{ dictionary: path('a.dict'), on: 'k', as: 'x', ...options }];
const added = async (input, options) => (await enrichToParquet(input, lookups(options))).rows.map(({ x }) => x);

/** Until the calling test ends, builds record no types, as those of release 1.0 did not. */
function asOlderRelease() {
  const { get } = Object.getOwnPropertyDescriptor(EntryBatch.prototype, 'fieldSummary');
  const spy = vi.spyOn(EntryBatch.prototype, 'fieldSummary', 'get').mockImplementation(function () {
    const { type, ...summary } = get.call(this);
    return summary;
  });
  onTestFinished(() => spy.mockRestore());
  return () => spy.mockRestore();
}

describe('the added columns', () => {
  test('have one schema, whichever rows match', async () => {
    await build(path('a.dict'), Object.entries({ a: { price: 1 }, b: { price: 1.5, tags: [[2n ** 60n], []] } }));
    const outputs = [];
    for (const key of ['a', 'b', 'none'])
      outputs.push(await enrichToParquet(keysFile(key), lookups({ match: 'fuzzy', maxEdits: 0 })));
    expect(outputs[0].types).toEqual({
      k: 'UTF8',
      price: 'DOUBLE',
      element: 'INT64',
      x_key: 'UTF8',
      x_distance: 'INT64',
    });
    for (const { schema } of outputs) expect(schema).toEqual(outputs[0].schema);
  });

  test.each([{}, { kind: 'hash' }, { compress: true }])('keep dates, bytes and all numbers: %j', async (options) => {
    const values = [
      { at: new Date(-1), raw: Uint8Array.of(255, 0), number: Number.NaN, flag: true, long: 2n ** 62n },
      { at: null, raw: Uint8Array.of(97), number: -Infinity, flag: false, long: -1n },
      { at: new Date(1e12), raw: null, number: -0, flag: null, long: null },
      { at: null, raw: null, number: null, flag: null, long: null },
      null,
    ];
    await build(
      path('a.dict'),
      values.map((value, at) => [`${at}`, value]),
      options,
    );
    await merge(path('b.dict'), [path('a.dict')]);
    const keys = ['0', '1', '2', '3', '4', 'none'];
    const json = keys.map((k) => JSON.stringify({ k })).join('\n');
    for (const input of [keysFile(...keys), file('k.csv', `k,n\n${keys.join(',\n')},`), file('k.jsonl', json)]) {
      for (const name of ['a.dict', 'b.dict'])
        expect(await added(input, { dictionary: path(name) })).toEqual([...values, null]);
    }
  });

  test.each([
    ['a default widens', [1], { default: 0.5 }, [1, 0.5]],
    ['a default of another kind makes text', [{ n: 1 }], { default: 'none' }, ['{"n":1}', 'none']],
    ['fields are chosen', [{ n: 1, m: 'a' }], { fields: ['m'], default: { m: '?' } }, [{ m: 'a' }, { m: '?' }]],
    [
      'only the default has a field',
      [{ n: 1, m: 'a' }],
      { fields: ['m'], default: { n: 0 } },
      [
        { m: 'a', n: null },
        { m: null, n: 0n },
      ],
    ],
    ['text among bytes is bytes', ['a', Uint8Array.of(255)], {}, [Uint8Array.of(97), null]],
    ['a double would round an integer', [2n ** 60n + 1n, 0.5], {}, ['1152921504606846977', null]],
    ['an integer exceeds 64 bits', [2n ** 64n], {}, ['18446744073709551616', null]],
    ['an object has no field', [{}], {}, ['{}', null]],
  ])('lose nothing where %s', async (_, values, options, expected) => {
    await build(
      path('a.dict'),
      values.map((value, at) => [`${at}`, value]),
    );
    expect(await added(keysFile('0', 'none'), options)).toEqual(expected);
  });

  test('are lists for collected values, and for arrays of keys', async () => {
    await build(
      path('a.dict'),
      [
        ['a', { n: 1, m: 2 }],
        ['a', { n: 3 }],
      ],
      { duplicates: 'collect' },
    );
    const found = [{ n: 1n }, { n: 3n }];
    const lists = [['a', 'b'], [], null];
    const schema = [
      { name: 'root', num_children: 1 },
      { name: 'k', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', repetition_type: 'OPTIONAL', ...TEXT },
    ];
    const parquet = file(
      'lists.parquet',
      Buffer.from(parquetWriteBuffer({ schema, columnData: [{ name: 'k', data: lists }] })),
    );
    const json = file('k.jsonl', [...lists, 'a'].map((k) => JSON.stringify({ k })).join('\n'));
    expect(await added(keysFile('a'), { fields: ['n'] })).toEqual([found]);
    expect(await added(parquet, { fields: ['n'] })).toEqual([[found, null], [], null]);
    expect(await added(parquet, { fields: ['n'], on: 'K.0' })).toEqual([found, null, null]);
    expect(await added(json, { fields: ['n'] })).toEqual([[found, null], [], null, [found]]);
  });

  test('of an older file are typed by its first values, and a later one that does not fit is refused', async () => {
    const restore = asOlderRelease();
    const first = Array.from({ length: 10_000 }, (_, at) => [`a${at}`, { price: at }]);
    await build(path('a.dict'), [...first, ['x', { price: 1.5 }], ['y', 'text'], ['z', { price: 1, note: 'late' }]]);
    restore();
    expect(await added(keysFile('a7', 'z'))).toEqual([
      { price: 7n, note: null },
      { price: 1n, note: 'late' },
    ]);
    await expect(added(keysFile('x'))).rejects.toEqual(failure('BAD_INPUT', /"x.price" cannot hold 1.5.* merge/));
    await expect(added(keysFile('y'))).rejects.toEqual(failure('BAD_INPUT', /"x" cannot hold 'text'/));
    await merge(path('a.dict'), [path('a.dict')]);
    expect(await added(keysFile('x', 'y'))).toEqual(['{"price":1.5}', 'text']);
  });

  test.each(['version-1/fst-folded-collect.dict', 'version-1/hash-values.dict', 'keyvi/json-snappy.kv'])(
    'of %s have the types that a merge records',
    async (name) => {
      const dictionary = fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
      await merge(path('a.dict'), [dictionary]);
      const input = keysFile(
        ...entriesOf(dictionary)
          .map(([key]) => key)
          .filter((key) => typeof key === 'string'),
      );
      const [sampled, recorded] = [
        await enrichToParquet(input, lookups({ dictionary })),
        await enrichToParquet(input, lookups()),
      ];
      expect([sampled.types, sampled.rows]).toEqual([recorded.types, recorded.rows]);
    },
  );
});

describe('a typed key', () => {
  const MIDNIGHT = 1_704_067_200_000_000n;
  const timestamp = (unit, isAdjustedToUTC) => ({
    type: 'INT64',
    logical_type: { type: 'TIMESTAMP', unit, isAdjustedToUTC },
  });
  const TIMES = [MIDNIGHT, MIDNIGHT + 1n, MIDNIGHT + 2n, MIDNIGHT + 5000n];
  const COLUMNS = {
    utc: [timestamp('MICROS', true), TIMES],
    wall: [timestamp('NANOS', false), TIMES.map((time) => time * 1000n)],
    day: [{ type: 'INT32', converted_type: 'DATE' }, [0, -1, 19_723, 2 ** 31 - 1]],
    bytes: [{ type: 'BYTE_ARRAY' }, [[255], [255, 0], [97], [0xc3]].map((bytes) => Uint8Array.from(bytes))],
    price: [
      { type: 'INT64', converted_type: 'DECIMAL', precision: 18, scale: 8 },
      [1_250_000_000n, 1n, 0n, 10n ** 17n + 1n],
    ],
    double: [{ type: 'DOUBLE' }, [Number.NaN, Infinity, 1e21, 0.1]],
    float: [{ type: 'FLOAT' }, [1.1, 2, 1e-10, 3.4e38]],
    long: [{ type: 'INT64' }, [-1n, 0n, 2n ** 53n + 1n, -(2n ** 63n)]],
    row: [{ type: 'INT32' }, [0, 1, 2, 3]],
  };
  const input = () => file('typed.parquet', parquetOf(COLUMNS));
  const found = async (on) =>
    (await enrichToText(input(), lookups({ on }))).text.split('\n', 4).map((line) => JSON.parse(line).x);

  test.each([...Object.keys(COLUMNS).slice(0, -1), 'utc,bytes,price'])('of %s finds its own row', async (names) => {
    const key = names.split(',');
    await buildFromFiles(path('a.dict'), input(), { key, value: ['row'] });
    expect(await found(key)).toEqual([0, 1, 2, 3]);
    expect(await added(input(), { on: key })).toEqual([0n, 1n, 2n, 3n]);
  });

  test('is spelled as a date or a number is, with all its digits', async () => {
    await buildFromFiles(path('a.dict'), input(), { key: ['wall', 'price'], value: ['row'] });
    const dictionary = open(path('a.dict'));
    onTestFinished(() => dictionary.close());
    const keys = [
      ['2024-01-01', 12.5],
      ['2024-01-01T00:00:00.000001Z', 1e-8],
      ['2024-01-01T00:00:00.005Z', '1000000000.00000001'],
    ];
    expect(dictionary.getMany(keys)).toEqual([0, 1, 3]);
  });

  test('finds a dictionary that was built from text', async () => {
    const keys = ['2024-01-01T00:00:00.000Z', '2024-01-01T00:00:00.000001', '/w==', '12.50000000'];
    await build(
      path('a.dict'),
      keys.map((key, at) => [key, at]),
    );
    expect(await found('utc')).toEqual([0, null, null, null]);
    expect(await found('wall')).toEqual([0, 1, null, null]);
    expect(await found('bytes')).toEqual([2, null, null, null]);
    expect(await found('price')).toEqual([3, null, null, null]);
  });

  test('finds a time cut to the millisecond only in a file of the release that cut them', async () => {
    const entries = [['2024-01-01', 'midnight']];
    await build(path('a.dict'), entries);
    expect(await found('utc')).toEqual(['midnight', null, null, null]);
    asOlderRelease();
    await build(path('a.dict'), entries);
    expect(await found('utc')).toEqual(['midnight', 'midnight', 'midnight', null]);
  });
});

test('a type describes a bounded number of fields, and any others as one kind', () => {
  const wide = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`n${at}`, make(at)]));
  const recordOf = (value) => new ValueType().see(value).toRecord();
  expect(recordOf({ tags: wide(1025, String), floats: new Float32Array(2) })).toEqual([
    {
      struct: [
        ['tags', ['other', { struct: [] }]],
        ['floats', [{ list: ['number'] }]],
      ],
    },
  ]);
  expect(JSON.stringify(recordOf(wide(1000, () => wide(1000, Number)))).length).toBeLessThan(200_000);
  expect(new ValueType().include(['text', 'a later kind']).kind).toBe('other');
});
