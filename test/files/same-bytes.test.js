/** Rows go from files to dictionaries and to JSON as bytes. What comes of that must be what comes of their objects. */
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { build, open } from 'lookaside';
import { buildFromFiles } from 'lookaside/files';
import { expect, test } from 'vitest';
import { plainJson } from '../../dist/files/read/json/stringify.js';
import { folder } from '../cli/run.js';
import { enrichToText } from '../lookup/support.js';
import { awkwardName, awkwardText } from '../support/awkward.js';
import { builtFrom } from './support.js';

const { path, file } = folder();
const names = fc.uniqueArray(awkwardName, { minLength: 1, maxLength: 6 });
const rowsOf = (row) => fc.array(row, { minLength: 1, maxLength: 30, size: 'max' });
const objectOf = (columns, row) => Object.fromEntries(columns.map((name, index) => [name, row[index]]));

const asRead = (cell) => (typeof cell === 'bigint' && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell);

async function expectSameFile(input, options, values) {
  await buildFromFiles(path('read.dict'), input, { kind: 'hash', ...options });
  await build(
    path('given.dict'),
    values.map((value, row) => [`k${row}`, value]),
    { kind: 'hash' },
  );
  expect(readFileSync(path('read.dict')).equals(readFileSync(path('given.dict')))).toBe(true);
}

test('a table builds the file that its objects do', async () => {
  const line = (cells) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join()}\n`;
  const agrees = async (columns, rows) => {
    const text = rows.map((row, index) => line([`k${index}`, ...row.slice(0, columns.length)])).join('');
    const input = file('a.csv', line(['id', ...columns]) + text);
    const options = { format: 'csv', encoding: 'utf-8', header: true };
    await expectSameFile(
      input,
      options,
      rows.map((row) => objectOf(columns, row)),
    );
    await expectSameFile(
      input,
      { ...options, value: columns[0] },
      rows.map((row) => row[0]),
    );
  };
  const row = fc.array(
    awkwardText.filter((text) => !text.includes('\0')),
    { minLength: 6, maxLength: 6 },
  );
  await fc.assert(fc.asyncProperty(names, rowsOf(row), agrees), { seed: 16, numRuns: 20 });
});

test('the keys of Parquet are tidied, and their faults placed, as those of JSON are', async () => {
  const ids = ['a', 'b', ' c', 'd\u00a0', 'e\u0301', 'é', '', null, 'f'];
  const read = async (keys) => {
    const columnData = ['id', 'v'].map((name) => ({ name, type: 'STRING', data: keys }));
    const lines = keys.map((id) => `${JSON.stringify({ id, v: id })}\n`).join('');
    const inputs = [file('k.parquet', Buffer.from(parquetWriteBuffer({ columnData }))), file('k.jsonl', lines)];
    const outcomes = await Promise.all(inputs.map((input) => builtFrom(input, { trim: true }).catch(String)));
    return outcomes.map((outcome) => JSON.stringify(outcome).replace(/[^ "]*(k\.\w+, \w+|\.dict)/g, ''));
  };
  for (const keys of [ids, [...ids, 'b']]) {
    const [parquet, json] = await read(keys);
    expect(parquet).toBe(json);
  }
});

test('Parquet builds that file too, and gives the JSON of its objects, in any encoding', async () => {
  await build(path('empty.dict'), []);
  const agrees = async (columns, rows, encoding, rowGroupSize, codec) => {
    const types = ['STRING', 'STRING', 'DOUBLE', 'INT64', 'INT32', 'BOOLEAN'];
    const columnData = [
      { name: 'id', type: 'STRING', nullable: false, data: rows.map((_, row) => `k${row}`) },
      ...columns.map((name, at) => ({
        name,
        type: types[at],
        data: rows.map((row) => row[at]),
        ...((at < 2 || (at < 5 && encoding !== 'DELTA_BYTE_ARRAY')) && { encoding }),
      })),
    ];
    const input = file('a.parquet', Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize, codec, pageSize: 40 })));
    const objects = rows.map((row) => objectOf(columns, row.map(asRead)));
    await expectSameFile(input, {}, objects);
    const { text } = await enrichToText(input, [{ dictionary: path('empty.dict'), on: 'id', as: 'x' }]);
    expect(text).toBe(objects.map((object, row) => `${plainJson({ id: `k${row}`, ...object, x: null })}\n`).join(''));
  };
  const long = fc.constantFrom(0n, -1n, 2n ** 32n, 2n ** 53n - 1n, 2n ** 53n + 1n, -(2n ** 53n), -(2n ** 63n), null);
  const row = fc.tuple(awkwardText, fc.option(awkwardText), fc.option(fc.double()), long, fc.integer(), fc.boolean());
  const layout = [
    fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY'),
    fc.integer({ min: 1, max: 30 }),
    fc.constantFrom('SNAPPY', 'UNCOMPRESSED'),
  ];
  await fc.assert(fc.asyncProperty(names, rowsOf(row), ...layout, agrees), { seed: 16, numRuns: 30 });
});

test('a column that is both key and value is tidied only as the key', async () => {
  await buildFromFiles(path('both.dict'), file('both.csv', 'name,n\n\u00a0a\t,1\n'), { value: ['name', 'n'] });
  const dictionary = open(path('both.dict'));
  expect(dictionary.get('a')).toEqual({ name: '\u00a0a\t', n: '1' });
  dictionary.close();
});
