import { describe, expect, test } from 'vitest';
import { distinctNames, findColumn } from '../../dist/files/read/columns.js';
import { failure } from '../support/errors.js';
import { read } from './read.js';

const COLUMNS = ['name', 'country', 'area'];
const ROWS = [
  ['Oslo', 'NO', '454,5'],
  ['Bern', 'CH', '51,6'],
  ['Graz', 'AT', '127,6'],
];
const table = (delimiter, end = '\n') =>
  [COLUMNS, ...ROWS]
    .map((row) => row.map((c) => (c.includes(delimiter) ? `"${c}"` : c)).join(delimiter) + end)
    .join('');

describe.each([[[]], [['Country']]])('with the columns %j asked for', (wanted) => {
  test.each([
    ...[',', ';', '\t', '|'].map((delimiter) => [JSON.stringify(delimiter), table(delimiter)]),
    ['CRLF', table(',', '\r\n')],
    ['CR', table(';', '\r')],
    ['no last line end', table(';').trim()],
    ['a sep= line', `sep=:\r\n${table(':', '\r\n')}`],
    ['a quoted sep= line', `"sep=;"\n${table(';')}`],
    ['spaces after delimiters', table(',').replace(/,(?!\d)/g, ', ')],
    ['empty rows everywhere', `\n;;\n${table(';', '\n  \n;;\n')}`],
  ])('%s reads silently', async (_, text) => {
    expect(await read(text, { format: 'csv', wanted })).toEqual({ columns: COLUMNS, rows: ROWS, warnings: [] });
  });

  test.each([
    ['a title', 'Cities\n'],
    ['a title that is a column name', 'Country\n'],
    ['a title with another delimiter in it', 'Cities, towns, villages\n\n'],
    ['a title padded by a spreadsheet', 'Cities;;\n;;\n'],
    ['export details', 'Report;Cities\nExported;2024-01-31\nBy;Admin\nRows;3\nPage;1\n\n'],
    ['a row of group names', 'Place;;\n'],
  ])('%s above the header is passed over, with a warning', async (_, above) => {
    const result = await read(above + table(';'), { format: 'csv', wanted });
    expect(result).toEqual({
      columns: COLUMNS,
      rows: ROWS,
      warnings: [expect.stringMatching(/above its header.*--skip/)],
    });
  });
});

describe('the header', () => {
  test('is where --skip says', async () => {
    const result = await read(`a;b;c\r\n"x;y;z\r\n${table(';')}`, { format: 'csv', skip: 2, pieces: 1 });
    expect(result).toEqual({ columns: COLUMNS, rows: ROWS, warnings: [] });
  });

  test('may leave the first column unnamed', async () => {
    expect((await read(',name\n0,Oslo\n1,Bern\n', { format: 'csv' })).columns).toEqual(['', 'name']);
  });

  test('is not a row of data that happens to hold the name asked for', async () => {
    const result = await read('name,type\nBern,town\nOslo,city\n', { format: 'csv', wanted: ['city'] });
    expect(result.columns).toEqual(['name', 'type']);
  });

  test('may hold line ends, and be longer than a sample', async () => {
    const name = 'line\n'.repeat(20_000).trim();
    expect((await read(`k,"${name}"\na,1\n`, { format: 'csv', pieces: 4096 })).columns).toEqual(['k', name]);
  });

  test('may be longer than most rows', async () => {
    expect((await read('a,b,c\n1\n2\n3,4,5\n', { format: 'csv' })).columns).toEqual(['a', 'b', 'c']);
  });

  test('draws a warning when it looks like data', async () => {
    expect((await read('Oslo\t697010\nBern\t133115\n')).warnings).toEqual([expect.stringContaining('--no-header')]);
    expect((await read('Oslo\t697010\nBern\t133115\n', { header: false })).rows).toHaveLength(2);
  });

  test('is not sought behind a code fence', async () => {
    await expect(read(`\`\`\`csv\n${table(',')}\`\`\`\n`, { format: 'csv' })).rejects.toEqual(
      failure('BAD_INPUT', 'fence'),
    );
  });

  test('with an open quote is a fault, not an empty table', async () => {
    await expect(read('"a,b\n1,2\n', { format: 'csv' })).rejects.toEqual(failure('BAD_INPUT', 'line 1: the quote'));
  });
});

describe('a file that does not say what it is', () => {
  test.each([
    ['Oslo\nWashington, D.C.\n"Weird Al"\n'],
    ['Washington, D.C.\nOslo\nBern\n'],
    ['[sic]\n{brace}\n'],
    ['007\n12\n'],
  ])('%j is a list', async (text) => {
    const rows = text.split('\n', text.split('\n').length - 1).map((line) => [line]);
    expect(await read(text)).toEqual({ columns: ['key'], rows, warnings: [] });
  });

  test('with a comma on every line is a table, with a warning', async () => {
    const text = 'Smith,John\nDoe,Jane\n';
    expect((await read(text)).warnings).toEqual([expect.stringContaining('--format lines')]);
    expect((await read(text, { format: 'lines' })).rows).toEqual([['Smith,John'], ['Doe,Jane']]);
  });

  test('with a space after every comma is a list, with a warning, unless a column is asked for', async () => {
    const text = 'Smith, John\nDoe, Jane\n';
    const warnings = [expect.stringContaining('--delimiter')];
    expect(await read(text)).toMatchObject({ rows: [['Smith, John'], ['Doe, Jane']], warnings });
    expect((await read(text, { wanted: ['john'] })).rows).toEqual([['Doe', 'Jane']]);
  });

  test('is a table of one column if its first line is the name asked for', async () => {
    expect(await read('Tags\na;b\nc;d\n', { wanted: ['tags'] })).toMatchObject({
      columns: ['Tags'],
      rows: [['a;b'], ['c;d']],
    });
  });

  test('draws a warning if two delimiters fit', async () => {
    const { warnings } = await read('a;1,5\nb;2,5\n', { format: 'csv', header: false });
    expect(warnings).toEqual([expect.stringContaining('--delimiter')]);
  });
});

describe('column names', () => {
  const header = ['Town ', 'id', 'ID', 'note', 'note', '', 'Gro\u0308ße', '1'];

  test.each([
    ['town', 0],
    ['ID', 2],
    ['note_2', 4],
    ['column6', 5],
    ['größe', 6],
    ['1', 7],
    ['4', 3],
  ])('%s is column %i', (wanted, index) => expect(findColumn(header, wanted, 'a.csv')).toBe(index));

  test.each([
    ['Id', '2 or 3'],
    ['note', '4 or 5'],
    ['city', '"id", "ID", "note", "note_2"'],
    ['9', 'no column "9"'],
  ])('%s is refused with the choices', (wanted, message) => {
    expect(() => findColumn(header, wanted, 'a.csv')).toThrow(failure('BAD_INPUT', message));
  });

  test('repeats never take the name of another column', () => {
    expect(distinctNames(['a', 'a', 'a_2', '', 'column4'])).toEqual(['a', 'a_3', 'a_2', 'column4_2', 'column4']);
  });
});
