import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { entriesOf, folder, lookaside } from '../cli/run.js';
import { inPieces } from '../records/read.js';
import { builtFrom, flagsNamedIn, recordsOf } from './support.js';

const { path, file } = folder();
const build = (input, ...flags) => lookaside(['build', input, '-o', path('out'), ...flags]);

test.each([
  [
    'freq.txt',
    'the 500\nof 300\n',
    [
      ['of', true, 300],
      ['the', true, 500],
    ],
  ],
  [
    'words.dic',
    '2\ncat/S\ndog\n',
    [
      ['cat', { column2: 'S' }],
      ['dog', { column2: '' }],
    ],
  ],
  [
    'list.txt',
    '// note\ncom\n# note\norg # at the end\nC#\n',
    [
      ['C#', true],
      ['com', true],
      ['org', true],
    ],
  ],
  [
    'hosts.txt',
    '#off\na\nb\nc\n',
    [
      ['a', true],
      ['b', true],
      ['c', true],
    ],
  ],
  [
    'codes.yaml',
    '# codes\nPL: Poland\nNO: Norway\n',
    [
      ['NO', 'Norway'],
      ['PL', 'Poland'],
    ],
  ],
  [
    'codes.yml',
    '# codes\n\n---\nPL: Poland\n"NO": "Norway: north"\n',
    [
      ['NO', 'Norway: north'],
      ['PL', 'Poland'],
    ],
  ],
  [
    'ports',
    '# by name\nftp\t\t21\t\t# files\nssh      22\n',
    [
      ['ftp', { column2: '21' }],
      ['ssh', { column2: '22' }],
    ],
  ],
  [
    'notes.csv',
    'k,v\na,1\n# b is gone\nc,3\n',
    [
      ['a', { v: '1' }],
      ['c', { v: '3' }],
    ],
  ],
  ['numbers.csv', '0.0e+00,1.5e+00\n', [['0.0e+00', { column2: '1.5e+00' }]]],
  ['spark.csv', 'k,v\npipe,"5\\" pipe, steel"\n', [['pipe', { v: '5" pipe, steel' }]]],
  ['spark.csv', 'k,v\nal,"say \\"hi\\""\n', [['al', { v: 'say "hi"' }]]],
  ['spark.csv', 'k,v\npipe,"5\\""\n', [['pipe', { v: '5"' }]]],
  ['spark.tsv', 'k\tv\nal\t"say \\"hi\\""\n', [['al', { v: 'say "hi"' }]]],
  ['songs.tsv', 'k\tv\n"Heroes"\tsong\n', [['"Heroes"', { v: 'song' }]]],
])('%s is read rightly with the flags that its message names (%#)', async (name, text, entries) => {
  const flags = flagsNamedIn((await build(file(name, text))).err);
  expect(flags).not.toEqual([]);
  expect((await build(path(name), ...flags)).status).toBe(0);
  expect(entriesOf(path('out'))).toEqual(entries);
});

test.each([
  ['colours.csv', 'code,name\n#fff,white\n#000,black\n'],
  ['numpy.csv', '# id,name\na,b\n'],
  ['tags.txt', '#one\n#two\n'],
  ['names.txt', 'Apollo 11\nNew York\n'],
  ['gaps.tsv', 'a\tb\tc\nx\t\t1\ny\t\t2\n'],
  ['quoted.tsv', '"k"\t"v"\n"a"\t1\n'],
  ['excel.tsv', 'k\tv\n"a, b"\t"say ""hi"""\n'],
])('%s draws no warning', async (name, text) => {
  expect((await builtFrom(file(name, text))).warnings).toEqual([]);
});

test('nested YAML is named, and not read', async () => {
  const { warnings } = await builtFrom(file('a.yml', 'PL:\n  name: Poland\nNO:\n  name: Norway\n'));
  expect(warnings).toContainEqual(expect.stringMatching(/YAML.*JSON/));
});

test.each([
  ['PL,Poland\nNO,Norway\n', { key: 1, value: [2] }, 1],
  ['PL,Poland\nNO,Norway\n', { key: '1,2' }, 1],
  ['PL,Poland\nNO,Norway\n', { key: 1, header: true }, 0],
  ['name,size\nOslo,7\n', { key: 1 }, 0],
  ['name,code\nOslo,NO\n', { key: 1, value: ['code'] }, 0],
])('a first row that may be data: %j with %j', async (text, options, count) => {
  const { warnings } = await builtFrom(file('a.csv', text), options);
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining('`header: false`')));
});

test('a piece of a name with a comma does not pass for the header', async () => {
  const people = file('a.csv', 'Last, First;Town, Land\nDoe, A;Bern, CH\n');
  expect(await builtFrom(people, { key: 'Last, First' })).toEqual({
    entries: [['Doe, A', { 'Town, Land': 'Bern, CH' }]],
    warnings: [],
  });
});

test('short rows do not make a title of the header', async () => {
  const { records } = await recordsOf(file('a.csv', 'id,tags,note\nx,a;b\ny,c;d\nz,e;f\n'));
  expect(records[0]).toEqual({ id: 'x', tags: 'a;b', note: '' });
});

describe('a comment', () => {
  test.each([
    [
      '# a, "b\nk,v\n  # c\na,1 # d, e\nb,2 #f\n',
      [
        ['a', '1'],
        ['b', '2'],
      ],
    ],
    [
      'k,v\n"a # b","c\n# d"\nFlat #5,#fff\n',
      [
        ['a # b', 'c\n# d'],
        ['Flat #5', '#fff'],
      ],
    ],
    [
      'k\tv\n## x\t\t\nA ###\t#####\nb\t2\t# note\n',
      [
        ['A ###', '#####'],
        ['b', '2'],
      ],
    ],
    [
      '# note\n[{"k": "a # b", "v": "\\" #"}, # first\n{"k": "c", "v": "d"}]',
      [
        ['a # b', '" #'],
        ['c', 'd'],
      ],
    ],
  ])('goes from %j, and nothing else does', async (text, rows) => {
    const { records } = await recordsOf(inPieces(text, 3), { comment: '#' });
    expect(records).toEqual(rows.map(([k, v]) => ({ k, v })));
  });

  test('counts as a line, and may be longer than the sample', async () => {
    const text = `${'# a licence\n'.repeat(60_000)}k,v\na,1\nb,2,3\n`;
    await expect(recordsOf(file('a.csv', text), { comment: '#' })).rejects.toThrow('line 60003:');
  });
});

test('backslash escapes are read as csv-parse reads them, however the file is cut', async () => {
  const cell = fc.string({ unit: fc.constantFrom('a', 'é', '"', '\\', ',', '\n', ' '), minLength: 1 });
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 6 });
  const agrees = async (cells, size) => {
    const text = `k,v\n${cells.map((row) => `${row.map((each) => `"${each.replace(/[\\"]/g, '\\$&')}"`)}\n`).join('')}`;
    const { records } = await recordsOf(inPieces(text, size), { escape: 'backslash', delimiter: ',', skip: 0 });
    expect(records).toEqual(parse(text, { escape: '\\', columns: true }));
  };
  await fc.assert(fc.asyncProperty(rows, fc.integer({ min: 1, max: 40 }), agrees), { seed: 15, numRuns: 150 });
});
