// Files that pandas, Polars, DuckDB, pyarrow and Spark write, and what those make of the Parquet that we write.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'lookaside';
import { buildFromFiles, enrichFile } from 'lookaside/files';
import { beforeAll, describe, expect, test } from 'vitest';
import { sparkPython, tablesPython } from '../../scripts/tools/python-peers.js';
import { entriesOf } from '../cli/run.js';
import { recordsOf } from '../files/support.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const path = scratch();
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const peer = (...args) =>
  execFileSync(tablesPython(), [here('tables/peer.py'), ...args], { encoding: 'utf8', maxBuffer: 1 << 26 });

const TOWNS = { Oslo: { cc: 'NO', sizes: [7, null] }, Osla: { cc: null, sizes: [] }, Łódź: { cc: 'PL', sizes: null } };
const lookup = (options) => [{ dictionary: path('towns.dict'), on: 'town', as: 'x', ...options }];

beforeAll(async () => {
  await build(path('towns.dict'), Object.entries(TOWNS));
  peer('write_parquet', path('.'));
  peer('write_folders', path('.'));
  peer('write_workbooks', path('.'));
});

/** Checks with pyarrow and DuckDB that the own columns of `input` survive, whichever rows do, and the added ones. */
async function expectEnriched(input) {
  const towns = (await recordsOf(input)).records.map(({ town }) => town);
  const added = async (options) => {
    await enrichFile(input, path('out.parquet'), lookup(options));
    return JSON.parse(peer('compare', input, path('out.parquet')));
  };
  expect(await added()).toEqual(towns.map((town) => ({ town, x: TOWNS[town] ?? null })));
  const matches = { Oslo: ['Oslo', 'Osla'], Osla: ['Osla', 'Oslo'], Łódź: ['Łódź'] };
  const rowsOf = (town) =>
    (matches[town] ?? []).map((key, rank) => ({ town, x: TOWNS[key], x_key: key, x_distance: rank, x_rank: rank + 1 }));
  expect(await added({ match: 'fuzzy', keep: 'matched', limit: 2 })).toEqual(towns.flatMap(rowsOf));
}

test.each(['pyarrow', 'pyarrow-v2', 'pandas', 'polars', 'duckdb'])('Parquet from %s keeps its columns', (writer) =>
  expectEnriched(path(`${writer}.parquet`)),
);

test.each(['pyarrow', 'pyarrow-v2', 'pyarrow-lz4'])('every type is read from %s as it was meant', async (writer) => {
  const { records } = await recordsOf(path(`${writer}.parquet`));
  const moment = new Date('2025-10-26T00:30:00.123Z');
  expect(records[0]).toEqual({
    ...{ id: 0, town: 'Oslo', tiny: -128, huge: 2n ** 64n - 1n, single: 1.1, flag: true, kind: 'a' },
    ...{ price: '123456789012345678901234.56', raw: Uint8Array.of(0xff, 0) },
    ...{ day: new Date('0001-01-01'), local: moment, zoned: moment, clock: '01:02:03', took: 'P2DT1.5S' },
    lists: [['PT1M', null], [], null],
    points: [{ x: 0.1, at: '12:00:00' }, null],
    map: JSON.parse('{"__proto__": [1], "b": null}'),
  });
  expect(records[2999]).toMatchObject({ id: 2999, price: null, took: null, lists: null, points: null, map: null });
});

test('what only pandas, Polars or DuckDB writes is read', async () => {
  const first = async (writer) => (await recordsOf(path(`${writer}.parquet`))).records[0];
  expect(Object.keys(await first('pandas')).at(-1)).toBe('size');
  expect(await first('polars')).toMatchObject({ took: 'P2DT1.5S', level: 'low', clock: '01:02:03' });
  expect(await first('duckdb')).toMatchObject({
    wait: 'P3D',
    never: 'infinity',
    uid: expect.stringMatching(/-0+7$/),
    doc: [1],
  });
});

test('JSON becomes Parquet that pyarrow, DuckDB and Polars read alike', async () => {
  const rows = [
    { town: 'Oslo', deep: [{ a: [[1], [], null], b: 'é' }, null], share: 0.5, none: null },
    { town: 'Rome', deep: [], share: 2, none: null },
    { town: null, deep: null, share: null, none: null },
  ];
  writeFileSync(path('in.json'), JSON.stringify(rows));
  await enrichFile(path('in.json'), path('out.parquet'), lookup());
  expect(JSON.parse(peer('read', path('out.parquet')))).toEqual(
    rows.map((row) => ({ ...row, x: TOWNS[row.town] ?? null })),
  );
  await enrichFile(path('in.json'), path('out.parquet'), lookup({ on: 'none', keep: 'matched' }));
  expect(JSON.parse(peer('read', path('out.parquet')))).toEqual([]);
});

test('outputs that match different rows are read together, with the types of the dictionary', async () => {
  const values = {
    a: { price: 1, at: new Date(5), raw: Uint8Array.of(255) },
    b: { price: 1.5 },
    c: { price: -Infinity },
  };
  await build(path('prices.dict'), Object.entries(values));
  const outputs = ['none', 'a', 'b', 'c'].map((key) => [key, path(`${key}.parquet`)]);
  for (const [key, output] of outputs) {
    writeFileSync(path('in.csv'), `town,n\n${key},1\n`);
    await enrichFile(path('in.csv'), output, lookup({ dictionary: path('prices.dict') }));
  }
  expect(JSON.parse(peer('read_together', ...outputs.map(([, output]) => output)))).toEqual([
    ['DOUBLE', 'TIMESTAMP WITH TIME ZONE', 'BLOB'],
    [null, null, null],
    ['1.0', '1970-01-01 00:00:00.005+00', '\\xFF'],
    ['1.5', null, null],
    ['-inf', null, null],
  ]);
});

test.each(['pandas', 'polars', 'duckdb-parquet', 'duckdb-csv'])('the partitions of %s are restored', async (folder) => {
  const typed = (value) => (folder.endsWith('csv') ? String(value ?? '') : value);
  const { records, warnings } = await recordsOf(path(folder));
  expect(warnings).toEqual([]);
  expect(records.toSorted((a, b) => a.name.localeCompare(b.name))).toEqual([
    { name: 'a', year: typed(2024), cc: 'P L/=' },
    { name: 'b', year: typed(2025), cc: 'NO' },
    { name: 'c', year: typed(2025), cc: typed(null) },
  ]);
});

test.each(['openpyxl', 'xlsxwriter', 'pandas'])('the workbook of %s is read', async (writer) => {
  expect((await recordsOf(path(`${writer}.xlsx`))).records).toEqual([
    { id: '007', name: 'Łódź & <co>', since: '2024-01-31', share: '0.3' },
    { id: '8', name: 'two\nlines', since: '2024-01-31T12:34:56', share: '' },
  ]);
});

test('a table of many blocks comes out of zstd and ZIP64 as it went in', async () => {
  const random = seeded(15);
  const rows = Array.from({ length: 300_000 }, (_, row) => `${row},${'ab'.repeat(20 * random())}${random()}\n`);
  writeFileSync(path('big.csv'), `k,v\n${rows.join('')}`);
  peer('pack', path('big.csv'));
  for (const packed of ['big.csv.zst', 'big.csv.zip']) {
    expect((await recordsOf(path(packed))).records.map(({ k, v }) => `${k},${v}\n`).join('') === rows.join('')).toBe(
      true,
    );
  }
});

describe('Spark', () => {
  beforeAll(() => {
    const python = sparkPython();
    const enrich = [process.execPath, here('../../dist/cli/main.js'), 'enrich', '--dict', path('towns.dict')];
    const loopback = { SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: '127.0.0.1' };
    mkdirSync(path('spark'));
    // The script also checks what Spark reads back from the command.
    execFileSync(python, [here('tables/spark.py'), path('spark'), ...enrich, '--on', 'town', '--as', 'x'], {
      cwd: path('spark'),
      env: {
        ...process.env,
        ...loopback,
        PYSPARK_PYTHON: python,
        PYTHONPATH: here('../../python'),
        PYTHONDONTWRITEBYTECODE: '1',
      },
      stdio: 'pipe',
    });
  });

  test('Parquet keeps its columns', () =>
    expectEnriched(path(`spark/whole/${readdirSync(path('spark/whole')).find((name) => name.endsWith('.parquet'))}`)));

  test('typed keys are spelled as the command spells them', async () => {
    const key = ['at', 'wall', 'price', 'raw', 'single', 'day'];
    await buildFromFiles(path('keys.dict'), path('spark/keys'), { key, value: ['id'] });
    const [ours, sparks] = ['keys.dict', 'spark/keys.dict'].map((name) => entriesOf(path(name), { keys: 'bytes' }));
    expect([ours.length, sparks]).toEqual([4, ours]);
  });

  test('intervals and old timestamps are read', async () => {
    expect((await recordsOf(path('spark/typed'))).records[1]).toMatchObject({
      at: new Date('2025-10-26T00:30:00.123Z'),
      took: 'P1DT2H3M4S',
      term: 'P1Y2M',
      map: { 1: [{ day: new Date('2024-01-31') }] },
    });
  });

  test.each([
    ['csv', { escape: 'backslash' }, String],
    ['json', {}, Number],
  ])('a folder of %s is read', async (format, options, typed) => {
    expect((await recordsOf(path(`spark/${format}`), options)).records).toEqual([
      { k: 'pipe', v: '5" pipe, \\', part: typed(1) },
      { k: 'al', v: 'say "hi"', part: typed(2) },
    ]);
  });
});
