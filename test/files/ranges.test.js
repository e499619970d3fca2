// Ranges and points as spreadsheets and databases export them.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { enrichFile } from 'lookaside/files';
import { describe, expect, test } from 'vitest';
import { entriesOf, folder, lookaside } from '../cli/run.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { workbook } from './packing.js';
import { builtFrom } from './support.js';

const { path, file } = folder();

/** The column that a table of ranges adds to some points, and what the command tells. */
async function joined(table, points, ...flags) {
  const args = ['enrich', file('points.csv', points), '--on', 'at', '--dict', file('table.csv', table), '--value', 'v'];
  const { out, err } = await lookaside([...args, ...flags]);
  const lines = out.split('\n').slice(1, -1);
  return { found: lines.map((line) => /\w*$/.exec(line)[0]), warnings: err.match(/^(warning|error).*/gm) ?? [] };
}

const LOCALES = { 'de-DE': ';', 'fr-FR': ';', 'en-GB': ',', 'en-US': ',' };
const DAY = 86_400_000;
const START = Date.UTC(2024, 0, 1);
const money = (currency) => (locale) => new Intl.NumberFormat(locale, { style: 'currency', currency }).format;
const dated = (style) => (locale) => {
  const { format } = new Intl.DateTimeFormat(locale, { timeZone: 'UTC', ...style });
  return (number) => format(START + (number + 3000) * (DAY / 25));
};
const NUMERIC = { year: 'numeric', month: 'numeric', day: 'numeric' };

describe.each([
  ['number', 'with thousands', (locale) => new Intl.NumberFormat(locale).format],
  ['number', 'of money', money('EUR')],
  ['date', 'in digits', dated(NUMERIC)],
  ['date', 'with a time', dated({ ...NUMERIC, hour: 'numeric', minute: 'numeric', second: 'numeric' })],
  ['date', 'with a short month', dated({ dateStyle: 'medium' })],
  ['date', 'in words', dated({ dateStyle: 'full', timeStyle: 'short' })],
])('a %s %s', (kind, _, formatter) => {
  // Bands of 250 with a gap after each, which as dates are ten whole days.
  const bands = Array.from({ length: 30 }, (_, band) => [500 * band - 3000, 500 * band - 2750.25, `b${band}`]);
  const random = seeded(7);
  const points = [
    ...bands.flatMap((band) => band.slice(0, 2)),
    ...Array.from({ length: 200 }, () => random(60_000) / 4 - 3000),
  ];
  const right = points.map((point) => bands.find(([from, to]) => from <= point && point <= to)?.[2] ?? '');
  const exported = (locale, header, rows) => {
    const format = formatter(locale);
    const cell = (value) => (typeof value === 'number' ? `"${format(value)}"` : value);
    return [header, ...rows].map((row) => `${row.map(cell).join(LOCALES[locale])}\n`).join('');
  };

  test.each([
    ['de-DE', 'en-US'],
    ['fr-FR', 'de-DE'],
    ['en-GB', 'fr-FR'],
    ['en-US', 'en-GB'],
  ])('finds its range of %s, as a point of %s', async (ofTable, ofPoints) => {
    const table = exported(ofTable, ['from', 'to', 'v'], bands);
    const rows = exported(
      ofPoints,
      ['at', 'id'],
      points.map((point) => [point, 'x']),
    );
    expect(await joined(table, rows, '--ranges', kind, '--to', 'to')).toEqual({ found: right, warnings: [] });
  });
});

test('Parquet follows the flags in its texts alone, as input and as output', async () => {
  const columns = { real: [1.234], text: ['1.234'], day: ['03/01/2024'], none: [null] };
  const columnData = Object.entries(columns).map(([name, data]) => ({
    name,
    data,
    type: name === 'real' ? 'DOUBLE' : 'STRING',
  }));
  const parquet = file('a.parquet', Buffer.from(parquetWriteBuffer({ columnData })));
  const notation = { decimal: ',', dateOrder: 'mdy' };
  const right = { real: 1.234, text: '1234', day: '2024-03-01' };
  const lookups = [];
  for (const [key, start] of Object.entries(right)) {
    const table = { key, ranges: key === 'day' ? 'date' : 'number', to: 'none', emptyTo: 'point', value: 'real' };
    expect((await builtFrom(parquet, { ...table, ...notation })).entries).toEqual([[start, 1.234]]);
    lookups.push({ ...table, dictionary: parquet, input: notation, on: key, as: `of_${key}` });
  }
  for (const input of [parquet, file('a.csv', 'real;text;day\n1,234;1.234;03/01/2024\n')]) {
    for (const output of ['out.parquet', 'out.txt']) {
      const result = await enrichFile(input, path(output), lookups, notation);
      expect(result.lookups.map(({ matched }) => matched)).toEqual([1, 1, 1]);
    }
  }
});

describe('a number that could be two', () => {
  const BANDS = 'from,v\n0,small\n100,large\n';

  test.each([
    ['at;id\n3.000;1\n', [], 'large', "--decimal '.'"],
    ['at,id\n3.000,1\n', [], 'small', "--decimal ','"],
    ['at;id\n3.000;1\n9,99;2\n', [], 'large'],
    ['at;id\n3.000;1\n0.125;2\n', [], 'small'],
    ['at;id\n3.000;1\n', ['--decimal', '.'], 'small'],
    ['at;id\n3.000;1\n9,99;2\n9.99;3\n', [], 'large', 'line 4'],
  ])('in %j, with %j, is %s', async (points, flags, band, ...told) => {
    const { found, warnings } = await joined(BANDS, points, '--ranges', 'number', ...flags);
    expect([found[0], warnings]).toEqual([band, told.map((text) => expect.stringContaining(text))]);
  });

  test.each([
    ['a.jsonl', '{"at":1.234}\n{"at":2.500}\n{"at":"3.000"}\n{"at":"4,321"}\n'],
    ['a.xlsx', workbook({ A: [['at'], [1.234], ['3.000'], ['4,321']] })],
  ])('is a guess in %s only if it is text', async (name, content) => {
    const told = /line 3 and 1 other row have a number that was read with a decimal point/;
    expect((await builtFrom(file(name, content), { ranges: 'number' })).warnings).toEqual([
      expect.stringMatching(told),
    ]);
    const lookup = ['--on', 'at', '--dict', file('bands.csv', BANDS), '--ranges', 'number'];
    expect((await lookaside(['enrich', path(name), ...lookup])).err).toMatch(told);
  });

  test('is the same as a bound and as a weight', async () => {
    const built = await builtFrom(file('a.csv', 'from;w\n1.000;1.000\n'), { ranges: 'number', weight: 'w' });
    expect(built).toEqual({ entries: [['1000', true, 1000]], warnings: [expect.stringContaining("`decimal: '.'`")] });
  });

  test.each([
    ['a.jsonl', '{"at":1.234}\n{"at":"1.234"}\n'],
    ['a.xlsx', workbook({ A: [['at'], [1.234], ['1.234']] })],
  ])('follows the decimal mark in %s only if it is text', async (name, content) => {
    const { entries } = await builtFrom(file(name, content), { ranges: 'number', decimal: ',' });
    expect(entries.map(([key]) => Number(key))).toEqual([1.234, 1234]);
    const lookup = ['--on', 'at', '--dict', file('bands.csv', BANDS), '--ranges', 'number'];
    expect((await lookaside(['enrich', path(name), ...lookup, '--decimal', ','])).out).toMatch(/small.*\n.*large/);
  });
});

describe('a date that could be two', () => {
  const MONTHS = 'from,v\n2024-01-01,jan\n2024-03-01,mar\n';

  test.each([
    ['at,id\n3/1/2024,1\n', [], '', '--date-order'],
    ['at,id\n3/1/2024,1\n3/14/2024,2\n', [], 'mar'],
    ['at,paid\n3/1/2024,14/1/2024\n', [], 'jan'],
    ['at,id\n3/1/2024,1\n3/14/2024,2\n14/3/2024,3\n', [], '', '--date-order'],
    ['at,id\n3/1/2024,1\n', ['--date-order', 'dmy'], 'jan'],
    ['at,id\n3/1/24 9:30,1\n3/14/2024,2\n', [], '', '--date-order'],
    ['at,id\n3/1/24 9:30,1\n', ['--date-order', 'mdy'], 'mar'],
    ['at,id\n15-Mar-24,1\n', ['--date-order', 'mdy'], 'mar'],
    ['at,id\n3/14/2024,1\n', ['--date-order', 'dmy'], 'mar', 'line 2'],
  ])('in %j, with %j, is in %j', async (points, flags, month, ...told) => {
    const { found, warnings } = await joined(MONTHS, points, '--ranges', 'date', ...flags);
    expect([found[0], warnings]).toEqual([month, told.map((text) => expect.stringContaining(text))]);
  });

  test('is stored as ISO 8601, and any other as it was written', async () => {
    const { entries } = await builtFrom(file('a.csv', 'Datum;Kurs\n28.03.2024;1\n02.04.2024;2\n'), { ranges: 'date' });
    expect(entries.map(([key]) => key)).toEqual(['28.03.2024', '2024-04-02']);
  });

  test.each([
    ['a.csv', 'k,from\nEUR,2024-01-01\nEUR,01/02/2024\n', 'line 3'],
    ['a.jsonl', '{"k":"EUR","from":"01/02/2024"}\n', 'line 1'],
  ])('stops a build from %s until it has an order', async (name, content, line) => {
    const options = { ranges: 'date', key: ['k', 'from'] };
    await expect(builtFrom(file(name, content), options)).rejects.toEqual(failure('BAD_INPUT', line));
    await expect(builtFrom(path(name), options)).rejects.toThrow('dateOrder');
    const { entries } = await builtFrom(path(name), { ...options, dateOrder: 'dmy' });
    expect(entries.at(-1)[0]).toEqual(['EUR', '2024-02-01']);
  });

  test('is read in the last part of a key, on any thread', async () => {
    const rows = `k,at\nA,13/01/2024\n${'A,01/03/2024\n,01/03/2024\n'.repeat(60_000)}`;
    const lookup = { dictionary: file('t.csv', 'k,from,to\nA,2024-03-01,2024-03-01\n'), on: ['k', 'at'] };
    const lookups = [{ ...lookup, key: ['k', 'from'], to: 'to', ranges: 'date' }];
    const result = await enrichFile(file('many.csv', rows), path('out.csv'), lookups, { threads: 2 });
    expect(result.lookups[0].matched).toBe(60_000);
  });
});

describe('an empty end', () => {
  const CARDS = 'from,to,v\n341142,,first\n371241,371242,second\n';
  const NUMBERS = 'at\n341142\n341143\n371242\n999999\n';
  const RANGES = ['--ranges', 'number', '--to', 'to'];

  test.each([
    [[], ['first', 'first', 'second', 'first'], '--empty-to point'],
    [
      ['--empty-to', 'open'],
      ['first', 'first', 'second', 'first'],
    ],
    [
      ['--empty-to', 'point'],
      ['first', '', 'second', ''],
    ],
    [
      ['--dict-empty-to', 'point'],
      ['first', '', 'second', ''],
    ],
  ])('with %j gives %j', async (flags, found, ...told) => {
    const warnings = told.map((text) => expect.stringContaining(text));
    expect(await joined(CARDS, NUMBERS, ...RANGES, ...flags)).toEqual({ found, warnings });
  });

  test('needs no warning on the last range of each key', async () => {
    const history = 'k,from,to\na,2023-01-01,2023-12-31\na,2024-01-01,\nb,2020-01-01,\nc,2020-01-01,infinity\n';
    const { warnings } = await builtFrom(file('a.csv', history), { ranges: 'date', key: ['k', 'from'], to: 'to' });
    expect(warnings).toEqual([]);
  });

  test('is warned of in any shard, under any spelling of its key', async () => {
    const table = file('a.csv', 'k,from,to\na,1,\nb,7,\nB,8,9\nc,1,\n');
    const options = { ranges: 'number', key: ['k', 'from'], to: 'to', fold: ['case'], shards: 3, compress: true };
    expect((await builtFrom(table, options)).warnings).toEqual([expect.stringContaining("from '7' has no end")]);
  });

  test('is a point in JSON too, but infinity is not', async () => {
    const records = '{"from":"2024-01-01","to":null}\n{"from":"2025-01-01","to":"infinity"}\n';
    await lookaside(['build', '-o', path('a'), '--ranges', 'date', '--to', 'to', '--empty-to', 'point'], records);
    expect(entriesOf(path('a'))).toHaveLength(2);
    const { out } = await lookaside(['get', path('a'), '2024-01-01T12:00', '2024-01-02', '2999-01-01']);
    expect(out).toBe('2024-01-01T12:00\ttrue\n2999-01-01\ttrue\n');
  });
});
