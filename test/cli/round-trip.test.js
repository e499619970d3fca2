import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entriesOf, folder, lookaside } from './run.js';

const { path, file } = folder();
const units = fc.constantFrom('a', 'bcdefghij', 'ó', '東', '🙂', '"', ',', ';', '\t', '\n', '\r\n', 'x y');
const cell = fc.string({ unit: units, minLength: 1, maxLength: 4 }).map((text) => `c${text}c`);
const row = fc.record({
  key: cell,
  value: cell,
  quote: fc.boolean(),
  end: fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
});

test.each([',', ';', '\t'])(
  'a random table split at %j is built and enriched as csv-parse reads it',
  async (delimiter) => {
    const rows = fc.sample(row, { seed: delimiter.charCodeAt(0), numRuns: 3000 });
    const write = (text, quote) =>
      quote || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
    const table = (some) =>
      `k${delimiter}v\n${some.map(({ key, value, quote, end }) => write(key, quote) + delimiter + write(value, quote) + end).join('')}`;

    const stored = rows.slice(0, 1500);
    const expected = new Map(stored.map(({ key, value }) => [key, value]));
    await lookaside(['build', file('a.csv', table(stored)), '-o', path('d'), '--value', 'v', '--duplicates', 'last']);
    expect(new Map(entriesOf(path('d')))).toEqual(expected);

    const lookups = ['--dict', path('d'), '--on', 'k', '--as', 'x', '--dict', path('d'), '--on', 'v', '--as', 'y'];
    const { out } = await lookaside(['enrich', ...lookups], table(rows));
    expect(parse(out, { delimiter, record_delimiter: ['\r\n', '\n', '\r'], from: 2 })).toEqual(
      rows.map(({ key, value }) => [key, value, expected.get(key) ?? '', expected.get(value) ?? '']),
    );
  },
);
