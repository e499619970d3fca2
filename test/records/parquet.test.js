import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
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

function oneColumn(element, data) {
  const schema = [
    { name: 'root', num_children: 1 },
    { name: 'x', repetition_type: 'OPTIONAL', ...element },
  ];
  return Buffer.from(parquetWriteBuffer({ schema, columnData: [{ name: 'x', data }] }));
}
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
  expect(await values(file, { timesAsText: true })).toEqual([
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
