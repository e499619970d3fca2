import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { failure } from '../support/errors.js';
import { builtFrom, recordsOf } from './support.js';

const base = folder().path('.');
const path = (...names) => join(base, ...names);

/** Writes `files` beneath `root`, and returns their paths. */
function tree(root, files) {
  return Object.entries(files).map(([name, content]) => {
    mkdirSync(dirname(path(root, name)), { recursive: true });
    writeFileSync(path(root, name), content);
    return path(root, name);
  });
}

const FORMATS = {
  csv: (name) => `name\n${name}\n`,
  json: (name) => `{"name":"${name}"}\n`,
  parquet: (name) => Buffer.from(parquetWriteBuffer({ columnData: [{ name: 'name', type: 'STRING', data: [name] }] })),
};

test.each(Object.keys(FORMATS))('a folder of %s has its partitions as columns, however it is named', async (format) => {
  const files = tree(format, {
    _SUCCESS: '',
    [`year=9/cc=a%2Cb%3D/part-0.${format}`]: FORMATS[format]('x'),
    [`year=9/cc=a%2Cb%3D/.part-0.${format}.crc`]: 'crc',
    [`year=10/cc=__HIVE_DEFAULT_PARTITION__/part-0.${format}`]: FORMATS[format]('y'),
  });
  const typed = (value) => (format === 'csv' ? String(value ?? '') : value);
  const records = [
    { name: 'x', year: typed(9), cc: 'a,b=' },
    { name: 'y', year: typed(10), cc: typed(null) },
  ];
  for (const inputs of [path(format), files, ['_SUCCESS', 'year=9', 'year=10'].map((name) => path(format, name))]) {
    expect(await recordsOf(inputs)).toEqual({ records, warnings: [] });
  }
  expect((await builtFrom(path(format), { key: 'year', value: ['name'] })).entries).toEqual([
    ['10', 'y'],
    ['9', 'x'],
  ]);
});

test('an = in the path of a lone file adds no column unless it is asked for, and none that the file has', async () => {
  const [lone, part] = tree('lone', { 'run=007/users.csv': 'k\na\n', 'k=z/part-0.csv': 'k\na\n' });
  expect((await recordsOf([lone, part])).records).toEqual([{ k: 'a' }, { k: 'a' }]);
  expect((await builtFrom(lone, { value: ['run'] })).entries).toEqual([['a', '007']]);
});

test('a folder is read in the order of its numbers, without its empty files and its notes', async () => {
  tree('plain', {
    'data_10.csv': 'k\nb\n',
    'data_2.csv': 'k\na\n',
    'data_3.csv': '',
    'README.md': 'x',
    '_tmp/a.csv': 'x',
  });
  expect(await recordsOf(path('plain'))).toEqual({ records: [{ k: 'a' }, { k: 'b' }], warnings: [] });
});

test('parts whose first rows differ draw one warning', async () => {
  tree('bare', { 'part-0.csv': 'Oslo,NO\nLyon,FR\n', 'part-1.csv': 'Rome,NO\nBern,CH\n', 'part-2.csv': 'Riga,LV\n' });
  expect((await recordsOf(path('bare'))).warnings).toEqual([expect.stringMatching(/part-1.csv .*`header: false`/)]);
  expect((await builtFrom(path('bare'), { header: false })).entries).toHaveLength(5);
});

test.each([
  ['empty', { _SUCCESS: '' }, 'BAD_INPUT', 'holds no files'],
  ['delta', { '_delta_log/0.json': '{}', 'part-0.csv': 'k\na\n' }, 'BAD_FORMAT', 'Delta'],
])('the folder %s is refused', async (root, files, code, message) => {
  tree(root, files);
  await expect(recordsOf(path(root))).rejects.toEqual(failure(code, message));
});

test.each([
  ['Delta', '_delta_log/00000000000000000000.json'],
  ['Iceberg', 'metadata/00001-5c2e.metadata.json'],
])('a table of %s is refused whole, and warned of in part', async (kind, log) => {
  const part = FORMATS.parquet('Oslo');
  const [, ...parts] = tree(kind, { [log]: '{}', 'data/c=NO/a.parquet': part, 'data/c=PL/a.parquet': part });
  await expect(recordsOf(path(kind))).rejects.toEqual(failure('BAD_FORMAT', kind));
  for (const inputs of [parts, path(kind, 'data')]) {
    expect((await recordsOf(inputs)).warnings).toEqual([expect.stringContaining(`${kind} table`)]);
  }
});
