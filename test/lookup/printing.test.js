/** The bytes that enrichment adds, against a model that prints JavaScript values with regular expressions. */
import fc from 'fast-check';
import { build } from 'lookaside';
import { expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { awkwardText } from '../support/awkward.js';
import { seeded } from '../support/random.js';
import { enrichToText } from './support.js';

const { path, file } = folder();

const FORMULA = /^(?:[\t\r\n]|\s*[-+=@－＋＝＠])/;
const NUMBER = /^\s*(?:-|[-+](?:\d+(?:[.,]\d+)*[.,]?|[.,]\d+)(?:e[-+]?\d+)?%?)$/i;

function textOf(value) {
  if (value instanceof Date) return value.toISOString();
  return value === null ? '' : typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function cellOf(value, { delimiter, escape: escaping, escapeFormulas }) {
  let text = textOf(value);
  if (escapeFormulas && FORMULA.test(text) && !NUMBER.test(text)) text = `'${text}`;
  if (!/["\r\n]|^ | $/.test(text) && !text.includes(delimiter)) return text;
  return `"${escaping ? text.replace(/[\\"]/g, '\\$&') : text.replaceAll('"', '""')}"`;
}

/** Stores each value bare, and as a field, and looks both up in CSV and in JSON Lines. */
async function expectPrinted(values, dialect = { delimiter: ',', escapeFormulas: true }) {
  const keys = values.map((_, index) => `k${index}`);
  const lookups = ['bare', 'field'].map((as) => ({ dictionary: path(`${as}.dict`), on: 'key', as }));
  for (const { dictionary, as } of lookups) {
    const entries = values.map((value, index) => [keys[index], as === 'bare' ? value : { v: value }]);
    await build(dictionary, entries, { kind: 'hash' });
  }
  const csv = await enrichToText(file('in.csv', `key\n${keys.join('\n')}\n`), lookups, dialect);
  const rows = values.map((value, index) => [keys[index], ...Array(2).fill(cellOf(value, dialect))]);
  const lines = [['key', 'bare', 'field_v'], ...rows].map((cells) => cells.join(dialect.delimiter));
  expect(csv.text.split('\n')).toEqual(`${lines.join('\n')}\n`.split('\n'));

  const json = await enrichToText(file('in.jsonl', keys.map((key) => `{"key":"${key}"}\n`).join('')), lookups);
  const records = values.map((value, index) => JSON.stringify({ key: keys[index], bare: value, field: { v: value } }));
  expect(json.text.split('\n')).toEqual([...records, '']);
}

test('any value is printed as the model prints it, in any dialect', async () => {
  const nearNumbers = fc.string({ unit: fc.constantFrom(...'--+=05.,eE% \t\u3000－'), maxLength: 7 });
  const scalar = fc.oneof(awkwardText, nearNumbers, fc.double(), fc.integer(), fc.boolean(), fc.constant(null));
  const nested = fc.array(fc.oneof(scalar, fc.record({ 'a"': scalar, b: fc.array(scalar, { maxLength: 2 }) })));
  const plain = (value) => JSON.parse(JSON.stringify(value));
  const values = fc.array(fc.oneof(scalar, scalar, scalar, nested.map(plain)), { minLength: 300, maxLength: 300 });
  const dialect = fc.record({
    delimiter: fc.constantFrom(...',;\t .-'),
    escape: fc.constantFrom(undefined, 'backslash'),
    escapeFormulas: fc.boolean(),
  });
  await fc.assert(fc.asyncProperty(values, dialect, expectPrinted), { seed: 21, numRuns: 12 });
});

test('a number has the shortest digits that read back as it, and the closest of those', async () => {
  const random = seeded(21);
  const mantissa = () => random(2 ** 26) * 2 ** 27 + random(2 ** 27);
  const kinds = [
    () => mantissa() * 2 ** -random(80),
    () => random(2 ** (1 + random(32))) / 10 ** random(12),
    // The neighbours of a short decimal, and numbers that lie halfway between two of the shortest.
    () => (random(1000) / 10 ** random(8)) * (1 + (random(5) - 2) * 2 ** -52),
    () => 2 ** (45 + random(7)) + random(256) / 256,
  ];
  const edges = [1e-6, 1e-6 - 2 ** -72, 2 ** -19, 2 ** 53 - 1, 2 ** 53, 1e21, 0.1 + 0.2, 5e-324];
  await expectPrinted([...edges, ...Array.from({ length: 12_000 }, (_, n) => (-1) ** random(2) * kinds[n % 4]())]);
});

test('a date is printed in ISO 8601, whatever its year', async () => {
  const random = seeded(21);
  const edges = ['0000-12-31T23:59:59.999Z', '0001-01-01', '1900-03-01', '2000-02-29', '9999-12-31', '+010000-01-01'];
  const dates = Array.from({ length: 3000 }, () => new Date((random(3_700_000) - 740_000) * 864e5 + random(864e5)));
  await expectPrinted([...edges.map((text) => new Date(text)), ...dates]);
});
