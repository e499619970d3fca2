import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { duration, field, Table, TimeUnit, tableToIPC } from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { builtFrom } from '../files/support.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { parquetOf, plainTexts, printed, rawParquet, TEXT } from './parquet-files.js';
import { read } from './read.js';

const path = scratch();
const ROWS = Array.from({ length: 25 }, (_, i) => ({ name: `Łódź ${i}`, id: i < 20 ? i : 2n ** 60n + BigInt(i) }));
const FILE = Buffer.from(
  parquetWriteBuffer({
    rowGroupSize: 10,
    columnData: [
      { name: 'name', type: 'STRING', data: ROWS.map((row) => row.name) },
      { name: 'id', type: 'INT64', data: ROWS.map((row) => BigInt(row.id)) },
    ],
  }),
);

const oneColumn = (element, data) => parquetOf({ x: [element, data] });
const text = (name, repetition_type = 'REQUIRED') => ({ name, repetition_type, ...TEXT });
const values = async (file, options) => (await read(file, options)).rows.map((row) => row.x);

test('every row group is read, from a file of any name, a pipe or gzip', async () => {
  writeFileSync(path('part-0'), FILE);
  expect((await read('', { path: path('part-0') })).rows).toEqual(ROWS);
  expect((await read(FILE, { pieces: 100 })).rows).toEqual(ROWS);
  expect((await read(gzipSync(FILE))).rows).toEqual(ROWS);
});

test('decimals keep every digit', async () => {
  const element = { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, converted_type: 'DECIMAL', precision: 38, scale: 2 };
  const file = oneColumn(element, [1234567890123456789000n, -1250n, 5n, 1234567890123456789001n, null]);
  expect(await values(file)).toEqual([12345678901234567890n, -12.5, 0.05, '12345678901234567890.01', null]);
});

test('times that pass through keep their microseconds', async () => {
  const file = oneColumn({ type: 'INT64', converted_type: 'TIMESTAMP_MICROS' }, [1_000_001n, -1n, 0n, null]);
  expect((await printed(file)).rows.map((row) => row.x)).toEqual([
    '1970-01-01T00:00:01.000001Z',
    '1969-12-31T23:59:59.999999Z',
    '1970-01-01T00:00:00.000Z',
    null,
  ]);
});

test('bytes that are not text stay bytes', async () => {
  const file = oneColumn({ type: 'BYTE_ARRAY' }, [Uint8Array.of(0xff, 0), Uint8Array.of(0x61)]);
  expect(await values(file)).toEqual([Uint8Array.of(0xff, 0), 'a']);
});

test('a file cut short is refused', async () => {
  await expect(read(FILE.subarray(0, -20))).rejects.toEqual(failure('BAD_FORMAT', 'cannot be read as Parquet'));
});

test.each([
  [{ type: 'FLOAT' }, [1.1, 16777216, 3.4e38, 1e-10], [1.1, 16777216, 3.4e38, 1e-10]],
  [{ type: 'INT32', converted_type: 'TIME_MILLIS' }, [3_723_000, 1], ['01:02:03', '00:00:00.001']],
  [
    { type: 'INT64', logical_type: { type: 'TIME', unit: 'NANOS', isAdjustedToUTC: false } },
    [10n],
    ['00:00:00.00000001'],
  ],
  [{ type: 'INT32', converted_type: 'DATE' }, [2 ** 31 - 1, 1 - 2 ** 31], ['infinity', '-infinity']],
  [
    { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' },
    [new Uint8Array(Uint32Array.of(14, 3, 3_723_500).buffer), new Uint8Array(12)],
    ['P1Y2M3DT1H2M3.5S', 'PT0S'],
  ],
])('%j is read as it was meant', async (element, data, expected) => {
  expect(await values(oneColumn(element, [...data, null]))).toEqual([...expected, null]);
});

test('a duration has the unit that the schema of Arrow or Spark gives it', async () => {
  const arrow = tableToIPC(new Table({ fields: [field('x', duration(TimeUnit.MILLISECOND))] }, []));
  for (const [key, value, expected] of [
    ['ARROW:schema', Buffer.from(arrow).toString('base64'), '-PT1.5S'],
    ['org.apache.spark.sql.parquet.row.metadata', '{"fields":[{"type":"interval day to second"}]}', '-PT0.0015S'],
    ['ARROW:schema', 'damaged', -1500],
  ]) {
    const columnData = [{ name: 'x', type: 'INT64', data: [-1500n] }];
    expect(await values(Buffer.from(parquetWriteBuffer({ columnData, kvMetadata: [{ key, value }] })))).toEqual([
      expected,
    ]);
  }
});

test('__proto__ is kept as a column and as the key of a map, and the index of pandas is left out', async () => {
  const schema = [
    { name: 'root', num_children: 3 },
    text('__proto__'),
    { name: 'm', converted_type: 'MAP', repetition_type: 'OPTIONAL', num_children: 1 },
    { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
    text('key'),
    text('value', 'OPTIONAL'),
    text('__index_level_0__'),
  ];
  const columnData = [
    { name: '__proto__', data: ['a', 'b', 'c'] },
    {
      name: 'm',
      data: [
        new Map([
          ['__proto__', 'x'],
          ['b', null],
        ]),
        new Map(),
        null,
      ],
    },
    { name: '__index_level_0__', data: ['0', '1', '2'] },
  ];
  expect(JSON.stringify((await read(Buffer.from(parquetWriteBuffer({ schema, columnData })))).rows)).toBe(
    '[{"__proto__":"a","m":{"__proto__":"x","b":null}},{"__proto__":"b","m":{}},{"__proto__":"c","m":null}]',
  );
});

test('a column that cannot be read is named with the cause, and matters only if it is used', async () => {
  const schema = [
    { name: 'root', num_children: 2 },
    { name: 'k', type: 'INT32', repetition_type: 'REQUIRED' },
    { name: 'far', type: 'INT32', converted_type: 'DATE', repetition_type: 'REQUIRED' },
  ];
  const columnData = [
    { name: 'k', data: [1] },
    { name: 'far', data: [2e9] },
  ];
  writeFileSync(path('far'), Buffer.from(parquetWriteBuffer({ schema, columnData })));
  await expect(builtFrom(path('far'))).rejects.toEqual(failure('BAD_FORMAT', /column "far" .* years away/));
  expect((await builtFrom(path('far'), { key: 1, value: ['k'] })).entries).toEqual([['1', 1]]);
});

test('an encrypted file is refused as that', async () => {
  await expect(read('PARE\x30\0\0\0 and so on PARE')).rejects.toEqual(failure('UNSUPPORTED', 'is encrypted'));
});

test('a time without a zone is printed without one, and NaN with a warning', async () => {
  const timestamp = (isAdjustedToUTC) => ({
    type: 'INT64',
    logical_type: { type: 'TIMESTAMP', unit: 'NANOS', isAdjustedToUTC },
  });
  const times = [0n, 1_704_067_200_000_000_001n, null, -1_000_000n];
  const { rows, warnings } = await printed(
    parquetOf({
      wall: [timestamp(false), times],
      utc: [timestamp(true), times],
      double: [{ type: 'DOUBLE' }, [1e300, Number.NaN, 1e-7, -Infinity]],
      float: [{ type: 'FLOAT' }, [0.5, Infinity, Infinity, 1]],
    }),
  );
  const texts = ['1970-01-01T00:00:00.000', '2024-01-01T00:00:00.000000001', null, '1969-12-31T23:59:59.999'];
  expect(rows.map(({ wall, utc }) => [wall, utc])).toEqual(texts.map((text) => [text, text && `${text}Z`]));
  expect(rows.flatMap(({ double, float }) => [double, float])).toEqual([1e300, 0.5, null, null, 1e-7, null, null, 1]);
  expect(warnings).toEqual([expect.stringMatching(/record 2 and 2 other rows have NaN or an infinity/)]);
});

const group = (name, repetition_type, num_children, converted_type) => ({
  name,
  repetition_type,
  num_children,
  converted_type,
});

test.each([
  [
    'a list of Avro',
    [group('x', 'REQUIRED', 1, 'LIST'), group('array', 'REPEATED', 1), text('s')],
    [{ s: 'a' }, { s: 'b' }],
  ],
  [
    'a list of Thrift',
    [group('x', 'REQUIRED', 1, 'LIST'), group('x_tuple', 'REPEATED', 1), text('s')],
    [{ s: 'a' }, { s: 'b' }],
  ],
  ['a list with other names', [group('x', 'REQUIRED', 1, 'LIST'), group('bag', 'REPEATED', 1), text('s')], ['a', 'b']],
  ['a list with no level for its items', [group('x', 'REQUIRED', 1, 'LIST'), text('array', 'REPEATED')], ['a', 'b']],
  ['a field that repeats', [text('x', 'REPEATED')], ['a', 'b']],
  [
    'a map without values',
    [group('x', 'REQUIRED', 1, 'MAP'), group('key_value', 'REPEATED', 1), text('key')],
    ['a', 'b'],
  ],
])('%s is read as the format says', async (_, elements, expected) => {
  const levels = [
    [0, 1, 0],
    [1, 1, 0],
  ];
  const leaf = { path: elements.map(({ name }) => name), levels, values: plainTexts('a', 'b') };
  expect(await values(rawParquet([{ name: 'root', num_children: 1 }, ...elements], 2, [leaf]))).toEqual([expected, []]);
});

test('columns of one name are told apart as those of a header are', async () => {
  const names = ['k', 'v', 'v'];
  const leaves = names.map((name, at) => ({ path: [name], values: plainTexts(`${at}`) }));
  const file = rawParquet([{ name: 'root', num_children: 3 }, ...names.map((name) => text(name))], 1, leaves);
  const rows = [{ k: '0', v: '1', v_2: '2' }];
  expect([(await read(file)).rows, (await printed(file)).rows]).toEqual([rows, rows]);
});
