import { readFileSync } from 'node:fs';
import { parquetMetadata } from 'hyparquet';
import { build } from 'lookaside';
import { enrichFile, readRecords } from 'lookaside/files';
import { beforeAll, expect, test } from 'vitest';
import { folder, start } from '../cli/run.js';
import { parquetOf, TEXT } from '../records/parquet-files.js';

const { path, file } = folder();
const lookups = (options) => [{ dictionary: path('a.dict'), on: 'k', as: 'x', ...options }];
const groupsOf = (name) => parquetMetadata(new Uint8Array(readFileSync(name)).buffer).row_groups;

beforeAll(() => build(path('a.dict'), Object.entries({ a: { n: 1 }, long: { text: 'x'.repeat(50_000) } })));

/** Counts the records of the output, each of which must pass `isRight`. */
async function countOf(isRight) {
  let count = 0;
  for await (const record of readRecords(path('out.parquet')))
    if (!isRight(record, count++)) expect.fail(`row ${count} is wrong`);
  return count;
}

test('JSON with a thousand names inside one field becomes Parquet in a small heap', async () => {
  const lines = Array.from({ length: 100_000 }, (_, row) => `{"k":"a","tags":{"t${row % 1000}":${row}}}\n`);
  const args = [
    'enrich',
    file('a.jsonl', lines.join('')),
    '--dict',
    path('a.dict'),
    '--on',
    'k',
    '-o',
    path('out.parquet'),
  ];
  expect((await start(args, ['--max-old-space-size=128']).ended).status).toBe(0);
  const counts = groupsOf(path('out.parquet')).map(
    ({ columns, num_rows: rows }) => rows - columns[1].meta_data.statistics.null_count,
  );
  expect(counts.reduce((sum, count) => sum + count)).toBe(100n);
});

test('a quoted cell of 60 MiB goes from CSV into Parquet', async () => {
  const cell = 'a "b"\n'.repeat(7.5 * 2 ** 20);
  await enrichFile(file('a.csv', `k,v\na,"${cell.replaceAll('"', '""')}"\n`), path('out.parquet'), lookups());
  expect(await countOf(({ v, x }) => v === cell && x.n === 1)).toBe(1);
});

test.each([1, 2])('one huge row group comes out as several, on %i threads', async (threads) => {
  const rows = Array.from({ length: 600_000 }, (_, row) => row);
  const columns = { k: [TEXT, rows.map((row) => (row % 3 ? 'a' : null))], row: [{ type: 'INT32' }, rows] };
  const input = file('a.parquet', parquetOf(columns, { rowGroupSize: rows.length, pageSize: 100_000 }));
  await enrichFile(input, path('out.parquet'), lookups(), { threads });
  expect(groupsOf(path('out.parquet')).length).toBeGreaterThan(2);
  expect(await countOf(({ row, x }, at) => row === at && (x?.n === 1) === row % 3 > 0)).toBe(rows.length);
});

test('a row group whose values are too large to hold at once comes out whole', async () => {
  const rows = Array.from({ length: 5000 }, (_, row) => row);
  const columns = { k: [TEXT, rows.map(() => 'long')], row: [{ type: 'INT32' }, rows] };
  await enrichFile(
    file('a.parquet', parquetOf(columns, { rowGroupSize: rows.length })),
    path('out.parquet'),
    lookups(),
  );
  expect(await countOf(({ row, x }, at) => row === at && x.text.length === 50_000)).toBe(rows.length);
});
