import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { enrichToText, onlyWorkers } from '../lookup/support.js';
import { enrichToParquet, parquetOf, TEXT } from '../records/parquet-files.js';
import { awkwardText } from '../support/awkward.js';
import { failure } from '../support/errors.js';

const { path, file } = folder();
const TOWNS = { Oslo: { size: 7, tags: ['a'] }, Osla: { size: 0.5 } };
const lookup = (options) => [{ dictionary: path('towns.dict'), on: 'town', as: 'x', ...options }];
beforeAll(() => build(path('towns.dict'), Object.entries(TOWNS)));

const written = (inputs, options) => enrichToParquet(inputs, lookup(options), {}, path('out.parquet'));

const SCHEMA = [
  { name: 'root', num_children: 3 },
  { name: 'town', type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' },
  { name: 'cents', type: 'INT64', converted_type: 'DECIMAL', precision: 18, scale: 2, repetition_type: 'REQUIRED' },
  { name: 'flags', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
  { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
  { name: 'element', type: 'BOOLEAN', repetition_type: 'OPTIONAL' },
];

function parquet(name, rows, rowGroupSize) {
  const columnData = ['town', 'cents', 'flags'].map((name) => ({ name, data: rows.map((row) => row[name]) }));
  return file(name, Buffer.from(parquetWriteBuffer({ schema: SCHEMA, columnData, rowGroupSize, pageSize: 16 })));
}

test('the own columns of Parquet keep their types and values, whichever rows are kept or repeated', async () => {
  const row = fc.record({
    town: fc.constantFrom('Oslo', 'Rome', null),
    cents: fc.integer({ min: -9, max: 9 }),
    flags: fc.option(fc.array(fc.option(fc.boolean()), { maxLength: 3 })),
  });
  const files = fc.array(fc.array(row, { minLength: 1, maxLength: 12 }), { minLength: 1, maxLength: 2 });
  const agrees = async (parts, groupSize, keep, limit) => {
    const inputs = parts.map((rows, index) => parquet(`${index}.parquet`, rows, groupSize));
    const { rows, schema } = await written(inputs, { match: 'fuzzy', keep, limit });
    const expected = parts.flat().flatMap((own) => {
      const keys = own.town === 'Oslo' ? ['Oslo', 'Osla'].slice(0, limit) : [null];
      return keep === (keys[0] ? 'missed' : 'matched') ? [] : keys.map((key) => ({ ...own, key }));
    });
    expect(rows.map(({ town, cents, flags, x_key }) => ({ town, cents, flags, key: x_key }))).toEqual(expected);
    expect(schema.slice(1, SCHEMA.length)).toMatchObject(SCHEMA.slice(1));
  };
  const choices = [fc.integer({ min: 1, max: 9 }), fc.constantFrom('all', 'matched', 'missed'), fc.constantFrom(1, 2)];
  await fc.assert(fc.asyncProperty(files, ...choices, agrees), { seed: 15, numRuns: 40 });
});

test('the cells of a table are text, and an object is a struct', async () => {
  const { rows } = await written([file('a.csv', 'id,Town\n007,Oslo\n8,Osla\n'), file('b.csv', 'Town,id\nRome,9\n')]);
  expect(rows).toEqual([
    { id: '007', Town: 'Oslo', x: TOWNS.Oslo },
    { id: '8', Town: 'Osla', x: { size: 0.5, tags: null } },
    { id: '9', Town: 'Rome', x: null },
  ]);
});

test('a field of JSON gets the type that holds all its values, however late they come', async () => {
  const early = '{"town":"a","long":1,"real":1,"mixed":1,"none":null}\n'.repeat(10_000);
  const late = '{"town":"b","long":9007199254740993,"real":0.5,"mixed":{"a":"b"},"constructor":true}\n';
  const { rows, types } = await written(file('a.jsonl', early + late), { match: 'fuzzy', maxEdits: 0 });
  expect(types).toMatchObject({ long: 'INT64', real: 'DOUBLE', mixed: 'UTF8', x_distance: 'INT64' });
  expect(rows[0]).toMatchObject({ long: 1n, real: 1, mixed: '1', none: null, constructor: null });
  expect(rows.at(-1)).toMatchObject({ long: 9007199254740993n, real: 0.5, mixed: '{"a":"b"}', constructor: true });
});

test('nested values come back whole, wherever their gaps are', async () => {
  const listOf = (item) => fc.option(fc.array(item, { maxLength: 3 }));
  const text = fc.option(awkwardText.map((piece) => `a${piece}`));
  const item = fc.option(fc.record({ 'q"': text, flags: listOf(fc.option(fc.boolean())) }));
  const row = fc.record({ town: fc.constant('a'), items: listOf(item), grid: listOf(listOf(text)), text });
  const agrees = async (records) => {
    const input = file('a.jsonl', records.map((record) => `${JSON.stringify(record)}\n`).join(''));
    // hyparquet gives some gaps as `undefined`.
    const rows = JSON.parse(JSON.stringify((await written(input)).rows, (_, value) => value ?? null));
    expect(rows).toEqual(records.map((record) => ({ ...record, x: null })));
  };
  await fc.assert(fc.asyncProperty(fc.array(row, { minLength: 2, maxLength: 40, size: 'max' }), agrees), {
    seed: 16,
    numRuns: 30,
  });
});

test('of two fields with one name the last counts, however that is spelt', async () => {
  const { rows, types } = await written(file('a.jsonl', '{"town":"a","n":"x","\\u006e":1}\n{"n":2,"town":"b"}\n'));
  expect([types.n, rows.map((row) => row.n)]).toEqual(['INT64', [1n, 2n]]);
});

test('workers write text in several pages, with its bounds, and with a dictionary where it repeats', async () => {
  onlyWorkers();
  const rowOf = (id) => ({ town: ['é', 'z', '🙂', '\uffff', null][id % 5], note: `${id + 1000}`.repeat(200), x: null });
  const records = Array.from({ length: 3000 }, (_, id) => rowOf(id));
  const { rows, groups } = await written(
    file('a.jsonl', records.map(({ x, ...own }) => `${JSON.stringify(own)}\n`).join('')),
  );
  expect(rows).toEqual(records);
  expect(groups[0].columns.slice(0, 2).map((column) => column.meta_data)).toMatchObject([
    {
      encodings: ['PLAIN', 'RLE', 'RLE_DICTIONARY'],
      statistics: { min_value: 'z', max_value: '🙂', null_count: 600n },
    },
    { encodings: ['PLAIN', 'RLE'], statistics: { null_count: 0n } },
  ]);
});

test('an output with no rows still has its columns', async () => {
  expect(await written(file('a.csv', 'id,town\n'))).toMatchObject({
    rows: [],
    types: { id: 'UTF8', town: 'UTF8', size: 'DOUBLE', element: 'UTF8' },
  });
});

test('the output may be the input, and a refusal leaves it as it was', async () => {
  const input = parquet('out.parquet', [{ town: 'Oslo', cents: 1, flags: [] }]);
  expect((await written(input)).rows).toEqual([{ town: 'Oslo', cents: 1, flags: [], x: { size: 7, tags: ['a'] } }]);
  const before = readFileSync(input);
  await expect(written(input)).rejects.toEqual(failure('BAD_INPUT', 'two columns named "x"'));
  const other = parquet('other.parquet', [{ town: 'Oslo', cents: 1, flags: [] }]);
  await expect(written([other, input])).rejects.toEqual(failure('BAD_INPUT', 'other columns or types'));
  expect(readFileSync(input)).toEqual(before);
  expect(readdirSync(path('.')).filter((name) => name.startsWith('.'))).toEqual([]);
});

test('zeros keep their signs, in rows that are picked and in columns that repeat', async () => {
  const zeros = Array.from({ length: 3000 }, (_, row) => (row % 3 ? 0 : -0));
  const towns = zeros.map((_, row) => (row % 7 ? 'Oslo' : 'Rome'));
  const input = file(
    'a.parquet',
    parquetOf({ town: [TEXT, towns], zero: [{ type: 'DOUBLE', encoding: 'PLAIN' }, zeros] }),
  );
  const { rows } = await written(input, { keep: 'matched' });
  expect(rows.map(({ zero }) => zero)).toEqual(zeros.filter((_, row) => row % 7));
});

test('slices of one row group are read by workers, and their pages joined', async () => {
  onlyWorkers();
  const own = Array.from({ length: 3000 }, (_, row) => ({
    town: row % 3 ? 'Oslo' : 'Rome',
    cents: row,
    flags: [row % 2 > 0, null].slice(row % 3),
  }));
  const inputs = [parquet('a.parquet', own, 2000), parquet('b.parquet', own.slice(0, 9))];
  const { rows, groups } = await written(inputs, { match: 'fuzzy' });
  expect(rows.map(({ town, cents, flags }) => ({ town, cents, flags }))).toEqual([...own, ...own.slice(0, 9)]);
  expect(groups.map((group) => group.num_rows)).toEqual([3009n]);
  const { text } = await enrichToText(
    [inputs[0], file('a.jsonl', '{"town":"Osla"}'), inputs[1]],
    lookup({ match: 'fuzzy' }),
  );
  const printed = text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).cents);
  expect(printed).toEqual([...own, {}, ...own.slice(0, 9)].map(({ cents }) => cents));
});

test('a thousand columns come through', async () => {
  const names = Array.from({ length: 1000 }, (_, at) => `c${at}`);
  const columns = Object.fromEntries(names.map((name, at) => [name, [{ type: 'INT32' }, [at, -at - 1]]]));
  const input = file('a.parquet', parquetOf({ ...columns, town: [TEXT, ['Rome', 'Oslo']] }));
  const [row] = (await written(input, { keep: 'matched' })).rows;
  expect(names.map((name) => row[name])).toEqual(names.map((_, at) => -at - 1));
});

test('extra cells are refused, and a column with no name is kept if any row fills it', async () => {
  const ragged = enrichToParquet(file('a.csv', 'town,c\na,1\na,1,EXTRA\n'), lookup(), { ragged: true });
  await expect(ragged).rejects.toEqual(failure('BAD_INPUT', /line 3: .* no column for the extra/));
  const { rows } = await written(file('a.csv', `town,c,,\n${'a,1,,\n'.repeat(30_000)}town,c,,\na,1,late,\n`));
  expect([rows.length, rows.at(-1)]).toEqual([30_001, { town: 'a', c: '1', column3: 'late', x: null }]);
});

test('a fault in JSON has its line, and names too many for columns are a limit', async () => {
  const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');
  const good = lines(5000, () => '{"town":"a"}');
  for (const bad of ['oops', '[1]', '{"town":{}}']) {
    await expect(written(file('a.jsonl', `${good}${bad}\n`), { match: 'fuzzy' })).rejects.toEqual(
      failure('BAD_INPUT', 'line 5001'),
    );
  }
  const wide = file(
    'a.jsonl',
    lines(17_000, (at) => `{"town":"a","n${at}":1}`),
  );
  await expect(written(wide)).rejects.toEqual(failure('LIMIT', '16,384 names'));
});

test.each([
  ['a.jsonl', '{"town":"a","2024":1}\n{"7":2,"b":3}\n', ['town', '2024', '7', 'b']],
  ['a.csv', 'town,2024\na,1\n', ['town', '2024']],
  ['a.jsonl', '', []],
  ['a.csv', '', []],
  ['a.csv', '\n\n', []],
])('the columns of %s %j come in its own order', async (name, text, columns) => {
  const { schema } = await written(file(name, text));
  expect(schema.slice(1, columns.length + 2).map((element) => element.name)).toEqual([...columns, 'x']);
});

test('partitions become columns, whose types follow from all the files', async () => {
  const inputs = ['__HIVE_DEFAULT_PARTITION__', '2024'].map((year) => {
    mkdirSync(path(`parts/year=${year}`), { recursive: true });
    return parquet(`parts/year=${year}/part-0.parquet`, [{ town: 'Rome', cents: 1, flags: null }]);
  });
  expect((await written(inputs)).rows.map(({ year }) => year)).toEqual([null, 2024n]);
});
