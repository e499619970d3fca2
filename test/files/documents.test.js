import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { inPieces } from '../records/read.js';
import { failure } from '../support/errors.js';
import { builtFrom, recordsOf } from './support.js';

const { file } = folder();
const json = (value, name = 'a.json') => file(name, JSON.stringify(value));
const POLAND = { name: 'Poland', size: 38 };
const NORWAY = { name: 'Norway', size: 5 };
const FEATURE = { type: 'Feature', properties: { name: 'a' } };

test.each([
  [
    { PL: 'Poland', NO: 'Norway' },
    {},
    [
      ['NO', 'Norway'],
      ['PL', 'Poland'],
    ],
  ],
  [
    { PL: POLAND, NO: NORWAY },
    {},
    [
      ['NO', NORWAY],
      ['PL', POLAND],
    ],
  ],
  [
    { PL: POLAND, NO: NORWAY },
    { value: ['name'], weight: 'size' },
    [
      ['NO', 'Norway', 5],
      ['PL', 'Poland', 38],
    ],
  ],
  [{ PL: POLAND }, { key: 'name', value: ['key'] }, [['Poland', 'PL']]],
  [
    { big: ['large'], small: [] },
    {},
    [
      ['big', ['large']],
      ['small', []],
    ],
  ],
  [
    { a: { list: [{}] }, b: { list: [] } },
    {},
    [
      ['a', { list: [{}] }],
      ['b', { list: [] }],
    ],
  ],
  [
    { a: [{ x: 1 }], b: [{ x: 2 }] },
    { records: '.' },
    [
      ['a', [{ x: 1 }]],
      ['b', [{ x: 2 }]],
    ],
  ],
  [{ base: 'EUR', rates: { USD: 1.1 } }, { records: 'rates' }, [['USD', 1.1]]],
  [{ id: 'a', v: 'x' }, { key: 'id' }, [['a', { v: 'x' }]]],
  [{ id: 'a', v: 'x' }, { key: 'id,v' }, [[['a', 'x'], true]]],
  [{ id: 'a', v: 'x' }, { format: 'jsonl' }, [['a', { v: 'x' }]]],
  [{ next: null, errors: [], data: [{ id: 'a' }] }, { key: 'id' }, [['a', true]]],
  [{ head: { ms: 1 }, hits: { total: 1, hits: [{ id: 'a' }] } }, { key: 'id' }, [['a', true]]],
  [{ old: [{ id: 'a' }], pages: [{ items: [{ id: 'b' }] }] }, { records: 'pages.0.items' }, [['b', true]]],
  [{ type: 'FeatureCollection', bbox: [1], features: [FEATURE] }, { key: 'properties.name' }, [['a', FEATURE]]],
])('%j with %j', async (document, options, entries) => {
  expect(await builtFrom(json(document), options)).toEqual({ entries, warnings: [] });
  expect((await builtFrom(inPieces(JSON.stringify(document, null, 1), 2), options)).entries).toEqual(entries);
});

test('a stream of one ended line is a record, and so is an indented object that is said to be one', async () => {
  const record = { id: 'a', v: 'x' };
  expect((await recordsOf(inPieces(`${JSON.stringify(record)}\n`))).records).toEqual([record]);
  expect((await recordsOf(inPieces(JSON.stringify(record, null, 2)), { format: 'jsonl' })).records).toEqual([record]);
});

test.each(['202401.json', 'data_1.json'])('a map in %s is one, though the name has a number', async (name) => {
  expect((await builtFrom(json({ PL: 'Poland' }, name))).entries).toEqual([['PL', 'Poland']]);
});

test.each(['one.jsonl', 'part-00000.json'])('the only line of %s is a record', async (name) => {
  expect((await builtFrom(file(name, '{"id":"a","v":"x"}\n'))).entries).toEqual([['a', { v: 'x' }]]);
});

test.each([
  [{ id: 1, items: [{ id: 2 }] }, { key: 'id' }, '1', "`records: 'items'`"],
  [{ id: 1, items: [{ id: 2 }] }, {}, '2', "`format: 'jsonl'`"],
])('%j with %j can be read in two ways, and says so', async (document, options, key, remedy) => {
  const { entries, warnings } = await builtFrom(json(document), options);
  expect([entries[0][0], warnings]).toEqual([key, [expect.stringContaining(remedy)]]);
});

test('the pages of an API may follow each other', async () => {
  const pages = file('pages.jsonl', '{"data":[{"id":"a"}]}\n{"data":[]}\n{"data":[{"id":"b"}]}\n');
  expect((await recordsOf(pages, { records: 'data' })).records).toEqual([{ id: 'a' }, { id: 'b' }]);
});

const LONG = Array.from({ length: 9 }, (_, id) => ({ id, text: 'x'.repeat(2 ** 20) }));
test.each([
  [JSON.stringify({ a: [{ id: 1 }], b: [{ id: 2 }] }), {}, /several arrays: "a", "b".*`records: 'a'`/],
  [JSON.stringify({ a: LONG, b: [{ id: 2 }] }), {}, /several arrays: "a", "b"/],
  [`${JSON.stringify({ a: LONG })}\n{"a":[]}`, {}, /another document.*`format: 'jsonl'`/],
  ['{"data":[{"id":1}]}', { records: 'date' }, /no array or object at "date".* are "data"/],
  ['{"data":[{"id":1},{"id":2}', {}, /record 3: .*cut short/],
  ['{"a":1,"b":tru}', { records: '.' }, /record 2: .*not JSON/],
  ['// exported today\n{"a":1}', {}, /line 1: .*`comment: '\/\/'`/],
  ['{"id":"a","v":"x"}', { key: 'idd' }, /no field "idd"; it has "id", "v"/],
])('what is not clear is refused (%#)', async (text, options, message) => {
  await expect(builtFrom(file('a.json', text), options)).rejects.toEqual(failure('BAD_INPUT', message));
});

test('a map or a list comes out of any document, however that is cut', async () => {
  const value = fc.jsonValue({ maxDepth: 2 });
  const inner = fc.oneof(fc.dictionary(fc.string(), value), fc.array(fc.record({ value })));
  const comesOut = async (before, records, size, indent) => {
    const text = JSON.stringify({ before, 'the "data"': { 'a.b': records }, after: before }, null, indent);
    const read = await recordsOf(inPieces(text, size), { records: 'the "data".a.b' });
    const expected = Array.isArray(records) ? records : Object.entries(records).map(([key, value]) => ({ key, value }));
    expect(JSON.stringify(read.records, (_, item) => (typeof item === 'bigint' ? Number(item) : item))).toBe(
      JSON.stringify(expected),
    );
  };
  const sizes = fc.integer({ min: 1, max: 50 });
  await fc.assert(fc.asyncProperty(value, inner, sizes, fc.nat(2), comesOut), { seed: 15, numRuns: 150 });
});

test('a number counts the fields of the first record, as they are written', async () => {
  const input = file('a.jsonl', '{"id":"a","2024":7,"v":"x"}\n{"v":"y","id":"b","2024":8}\n');
  expect((await builtFrom(input, { key: 1, value: [3], weight: 2024 })).entries).toEqual([
    ['a', 'x', 7],
    ['b', 'y', 8],
  ]);
});
