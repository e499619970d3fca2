import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fieldAt } from '../../dist/files/read/json/fields.js';
import { parseRecord } from '../../dist/files/read/json/parse.js';
import { plainJson } from '../../dist/files/read/json/stringify.js';
import { failure } from '../support/errors.js';
import { read } from './read.js';

const ARRANGEMENTS = {
  lines: (records) => records.map((record) => `${JSON.stringify(record)}\n`).join(''),
  'lines with CR and gaps': (records) => records.map((record) => JSON.stringify(record)).join('\r \r'),
  'an array': (records) => JSON.stringify(records),
  'an indented array': (records) => JSON.stringify(records, null, 2).replaceAll('\n', '\r\n'),
  'an array of one record a line': (records) => `[\n${records.map((record) => JSON.stringify(record)).join(',\n')}\n]`,
  'indented objects': (records) => records.map((record) => JSON.stringify({ ...record }, null, '\t')).join('\n'),
  'an array a page': (records) => records.map((record) => `${JSON.stringify([record])}\n`).join(''),
};

describe('records', () => {
  const record = fc.record({ id: fc.string({ unit: 'grapheme' }), data: fc.jsonValue({ maxDepth: 3 }) });
  const size = fc.integer({ min: 1, max: 200 });

  test.each(Object.keys(ARRANGEMENTS))('come back from %s, however they are cut', async (name) => {
    const comesBack = async (records, pieces, chunks) => {
      const { rows } = await read(ARRANGEMENTS[name](records), { pieces, chunks, wanted: ['id'] });
      expect(JSON.stringify(rows.map((row) => plainJson(row)))).toBe(
        JSON.stringify(records.map((r) => JSON.stringify(r))),
      );
    };
    const records = fc.array(record, { minLength: 1, maxLength: 5 });
    await fc.assert(fc.asyncProperty(records, size, size, comesBack), { seed: 7, numRuns: 40 });
  });

  test.each([
    ['["a", "b c", 12]', ['a', 'b c', 12]],
    [
      '["a",1]\n["b",2]\n',
      [
        ['a', 1],
        ['b', 2],
      ],
    ],
    ['[]', []],
    ['[\n{"a":1},,\n{"a":2}\n{"a":3},\n]', [{ a: 1 }, { a: 2 }, { a: 3 }]],
    ['{\n"a":1},\n{\n"a":2}\n\ufeff[{"a":3}] 4', [{ a: 1 }, { a: 2 }, { a: 3 }, 4]],
    ['\ufeff{"a":1}\n\ufeff{"a":2}\n', [{ a: 1 }, { a: 2 }]],
  ])('%j', async (text, rows) => expect((await read(text)).rows).toEqual(rows));

  test.each([
    ['{"a":1}\n\n{"a":\n{"a":3}\n', 'BAD_INPUT', /line 3: .* is not JSON/],
    ['{"a":1,}\n{"a":2}\n', 'BAD_INPUT', /line 1: .* is not JSON/],
    ['[{"a":1},\n{"a":1 2}]', 'BAD_INPUT', /record 2: .* is not JSON/],
    [
      '{"a":1}\n{"id":"b",NaN:1}',
      'BAD_INPUT',
      /line 2: .* is not JSON \(expected a name in double quotes at byte 11, "NaN:1}"/,
    ],
    ['[{"a":1},{12345678901234567890:1}]', 'BAD_INPUT', /record 2: .*expected a name/],
    ['{"a":1}\n{"a":0012345678901234567890}', 'BAD_INPUT', /line 2: .*a number is malformed/],
    ['[{"a":1},\n  // why\n{"a":2}]', 'BAD_INPUT', /record 2: "\/\/ why.*" is not JSON .* comment/],
    ['[{"a":1},{"a":[2}]}]', 'BAD_INPUT', /record 2: .*expected a comma or the closing bracket/],
    ['[{"a":1},1 2]', 'BAD_INPUT', /record 3: .*expected a comma/],
    ['[{"a":1},{"a":2}', 'BAD_INPUT', /record 3: .* cut short/],
    ['[{"a":1},\n{"a":"open}\n]', 'BAD_INPUT', /record 2: .* missing quote/],
    [`{"a":1}\n{"a":${'['.repeat(256)}${']'.repeat(256)}}\n`, 'LIMIT', /line 2: .* 256 deep/],
    [`[{"a":1},${'['.repeat(100_000)}`, 'LIMIT', /record 2: .* 256 deep/],
  ])('a fault is named with its place (%#)', async (text, code, message) => {
    await expect(read(text)).rejects.toEqual(failure(code, message));
  });
});

describe('documents', () => {
  const text = JSON.stringify({
    note: 'a\\\\"\u0001'.repeat(9),
    skip: [1.5, [{}]],
    'é\n': [{ a: { 'b"': null, c: [-1e21] } }],
  });

  test('the records at a path come out wherever the pieces end', async () => {
    for (let pieces = 1; pieces < 12; pieces++) {
      const { rows } = await read(`${text}\n${text}`.replaceAll('{"b', '{ "b'), {
        pieces,
        format: 'jsonl',
        records: 'é\n.0.a',
      });
      expect(rows.map(plainJson).join()).toBe(
        Array(2).fill('{"key":"b\\"","value":null},{"key":"c","value":[-1e+21]}').join(),
      );
    }
  });

  test('what lies outside the records must be JSON too', async () => {
    await expect(read('{"data":[{"id":1}],NaN:1}', { records: 'data' })).rejects.toEqual(
      failure('BAD_INPUT', /"NaN:1}" is not JSON/),
    );
  });
});

describe('numbers', () => {
  test('integers beyond 2^53 keep every digit, and nothing else changes', () => {
    const text =
      '{"a":9007199254740993,"b":[-12345678901234567890123,9007199254740991],"c":"\\" :12345678901234567890"}';
    const record = { a: 9007199254740993n, b: [-12345678901234567890123n, 2 ** 53 - 1], c: '" :12345678901234567890' };
    expect(parseRecord(text)).toEqual(record);
    expect(plainJson(record)).toBe(text);
    expect(parseRecord('[0.1234567890123456, 1234567890123456e5]')).toEqual([0.1234567890123456, 1234567890123456e5]);
  });

  test("Python's NaN and Infinity are read", () => {
    expect(parseRecord('[NaN, -Infinity, "NaN"]')).toEqual([Number.NaN, -Infinity, 'NaN']);
  });
});

test.each([
  ['address.city', 'Oslo'],
  [' ADDRESS.City', 'Oslo'],
  ['a.b', 'whole'],
  ['tags.1', 'y'],
  ['none.deeper', null],
  ['address.zip', undefined],
  ['constructor', undefined],
  ['__proto__', 'own'],
])('the field %s is %s', (path, value) => {
  const text = '{"address":{"city":"Oslo"},"a.b":"whole","a":{"b":1},"tags":["x","y"],"none":null,"__proto__":"own"}';
  expect(fieldAt(parseRecord(text), path)).toBe(value);
});
