import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { entriesOf, folder, lookaside } from './run.js';

const { path, file } = folder();

/** Builds from one file, and gives the entries or, on failure, the status. */
async function built(name, content, ...flags) {
  const output = path();
  const { status, err } = await lookaside(['build', file(name, content), '-o', output, ...flags]);
  expect(existsSync(output)).toBe(status === 0);
  return { entries: status === 0 ? entriesOf(output) : status, err };
}

describe('columns', () => {
  const CSV = 'name,Code ,size\nOslo,007,12\n"Bern ""BE""","a ""b""",3\n';
  const BERN = 'Bern "BE"';

  // biome-ignore format: a table
  test.each([
    [[], [[BERN, { Code: 'a "b"', size: '3' }], ['Oslo', { Code: '007', size: '12' }]]],
    [['--value', 'code'], [[BERN, 'a "b"'], ['Oslo', '007']]],
    [['--weight', 'SIZE'], [[BERN, { Code: 'a "b"' }, 3], ['Oslo', { Code: '007' }, 12]]],
    [['--key', '3', '--value', 'name,size'], [['12', { name: 'Oslo', size: '12' }], ['3', { name: BERN, size: '3' }]]],
    [['--no-header', '--skip', '1', '--value', '3'], [[BERN, '3'], ['Oslo', '12']]],
  ])('%j', async (flags, entries) => expect((await built('a.csv', CSV, ...flags)).entries).toEqual(entries));

  test('an unknown one lists those that exist', async () => {
    const { entries, err } = await built('a.csv', CSV, '--key', 'town');
    expect([entries, err]).toEqual([
      1,
      expect.stringContaining('no column "town". Its columns are "name", "Code", "size"'),
    ]);
  });

  test('repeated names, `__proto__` and a trailing delimiter lose nothing and add nothing', async () => {
    const { entries } = await built('a.csv', 'k,a,a,__proto__,\nx,1,2,3,\n');
    expect(JSON.stringify(entries)).toBe('[["x",{"a":"1","a_2":"2","__proto__":"3"}]]');
  });

  test('later files follow the first by name, whatever their format', async () => {
    const inputs = [file('1.csv', 'name,n\na,1\n'), file('2.tsv.gz', gzipSync('N\tName\n2\tb\n')), '-'];
    await lookaside(['build', ...inputs, '-o', path('all')], '{"n":"3","name":"c"}\n');
    expect(entriesOf(path('all'))).toEqual([...'abc'].map((key, index) => [key, { n: `${index + 1}` }]));
  });
});

describe('odd rows', () => {
  test('short ones are filled, those with no key are left out, and both are reported', async () => {
    const { entries, err } = await built('a.csv', 'k,v\na\n\n,lost\n,\nb,2,,\nc\n', '--value', 'v');
    expect(Object.fromEntries(entries)).toEqual({ a: '', b: '2', c: '' });
    expect(err).toMatch(/line 2 and 1 other row have fewer cells.*\n.*line 4 has no key/);
  });

  test('a long one stops the build unless --ragged is given', async () => {
    const text = 'k,v\na,1\nb,1\nWashington, D.C.,2\n';
    expect((await built('a.csv', text)).err).toMatch(/a\.csv, line 4: the row has 3 cells.*--ragged/);
    expect((await built('a.csv', text, '--ragged')).entries).toHaveLength(3);
  });

  test('the headers of joined files are left out', async () => {
    const { entries, err } = await built('a.csv', '\ufeffk,v\na,1\n\ufeffk,v\nk,2\nk,v\n', '--value', 'v');
    expect(Object.fromEntries(entries)).toEqual({ a: '1', k: '2' });
    expect(err).toContain('line 3 and 1 other row have the header again');
  });

  test('a last one that holds totals draws a warning', async () => {
    expect((await built('a.csv', 'k,n\na,1\nb,2\nTotal,3\n\n')).err).toContain('If that row holds totals');
    expect((await built('a.csv', 'k,n\nTotal,1\nb,2\n')).err).not.toContain('warning');
  });

  test('a duplicate is named with both files and lines, and the old dictionary stays', async () => {
    const inputs = [file('1.csv', 'k,v\n\n"x\ny",0\na,1\n'), file('2.json', '[{"k":"b"},\n\n{"k":"a","v":2}]')];
    const { status, err } = await lookaside(['build', ...inputs, '-o', file('old', 'old')]);
    expect(err).toMatch(/'a' is in \S+1\.csv, line 5 and again in \S+2\.json, record 2\. Pass --duplicates/);
    expect([status, readFileSync(path('old'), 'utf8')]).toEqual([1, 'old']);
  });

  test.each(['', 'k,v\n'])('a file with none (%j) gives an empty dictionary and a warning', async (text) => {
    expect(await built('a.csv', text)).toEqual({ entries: [], err: expect.stringContaining('holds no entries') });
  });
});

describe('keys', () => {
  const SPACED = 'k,v\n a ,1\n" b",2\nc\u00a0,3\n';

  test.each([
    [[], [' b', 'a', 'c'], /line 2 and 1 other row have spaces .*--no-trim.*\n.*line 3 has spaces .*--trim/],
    [['--trim'], ['a', 'b', 'c'], /line 2 and 2 other rows have spaces/],
    [['--no-trim'], [' a ', ' b', 'c\u00a0'], /^Built/],
  ])('with spaces, under %j', async (flags, keys, message) => {
    const { entries, err } = await built('a.csv', SPACED, '--value', 'v', ...flags);
    expect([entries.map(([key]) => key), err]).toEqual([keys, expect.stringMatching(message)]);
  });

  test('in a list are whole lines', async () => {
    const { entries } = await built('words.txt', '\ufeffb \r\n \r\n"a", they said\rb\n東京');
    expect(entries).toEqual(['"a", they said', 'b', '東京'].map((key) => [key, true]));
  });

  test.each([
    ['a.txt', 'Oslo\nKrako\u0301w\n'],
    ['a.txt', 'Oslo\n\u1109\u1165\u110b\u116e\u11af\n'],
    ['a.jsonl', '{"k":"Oslo"}\n{"k":"Krako\\u0301w"}\n'],
  ])('that are decomposed draw a warning unless the dictionary folds (%#)', async (name, text) => {
    expect((await built(name, text)).err).toMatch(/line 2 .*not NFC.*--fold/);
    expect((await built(name, text, '--fold', 'case')).err).not.toContain('warning');
  });
});

describe('weights', () => {
  test.each([
    ['k,w\na,"1,234"\nb,12.0\n', [1234, 12]],
    ['k;w\na;1.234\nb;12,0\n', [1234, 12]],
    ['k\tw\na\t12.000\nb\t1.234.567\n', [12000, 1234567]],
  ])('%j', async (text, weights) => {
    expect((await built('a.csv', text, '--weight', 'w')).entries.map((entry) => entry[2])).toEqual(weights);
  });

  test('an ambiguous one names its line and the flag that settles it', async () => {
    const text = 'k,w\na,5\nb,1.234\n';
    expect((await built('a.csv', text, '--weight', 'w')).err).toMatch(/line 3: the weight "1.234".*--decimal ','/);
    expect((await built('a.csv', text, '--weight', 'w', '--decimal', ',')).entries[1]).toEqual(['b', true, 1234]);
  });
});

describe('JSON and Parquet', () => {
  const LINE = '{"id":9007199254740993,"2024":5,"at":{"city":"Oslo","big":-18446744073709551617}}\n';
  const AT = { city: 'Oslo', big: -18446744073709551617n };

  // biome-ignore format: a table
  test.each([
    [LINE, [], [['9007199254740993', { 2024: 5, at: AT }]]],
    [LINE, ['--key', 'at.city', '--value', 'id', '--weight', '2024'], [['Oslo', 9007199254740993n, 5]]],
    [LINE, ['--value', 'AT,at.city'], [['9007199254740993', { at: AT, 'at.city': 'Oslo' }]]],
    ['["b", "a"]', [], [['a', true], ['b', true]]],
    ['[["a", {"n": 1}], ["b", null]]', [], [['a', { n: 1 }], ['b', null]]],
    ['{"k":"a"}\n{"k":null}\n{"k":"b","v":1}\n', ['--value', 'v'], [['a', null], ['b', 1]]],
    ['{"k":"a"}\n{"v":1}\n', ['--ragged'], [['a', true]]],
  ])('%s %j', async (text, flags, entries) => expect((await built('a.json', text, ...flags)).entries).toEqual(entries));

  test.each([
    [LINE, ['--key', 'city'], /line 1: the record has no field "city"; it has .*"at.city"/],
    [LINE, ['--key', 'at'], /line 1: "at" holds several values.*"at.city"/],
    ['{"data":[{"k":1}]}', [], /"data" holds a list of objects.*jq/],
    [LINE, ['--weight', 'size'], /No record .* has a field "size"/],
    ['{"k":"a"}\n{"k":"\\ud83d"}\n', [], /line 2: .*surrogate/],
  ])('a fault is named (%#)', async (text, flags, message) => {
    expect(await built('a.jsonl', text, ...flags)).toEqual({ entries: 1, err: expect.stringMatching(message) });
  });

  test('one line that is a map, and a dump without its flag, draw a warning', async () => {
    expect((await built('a.jsonl', '{"Oslo": 1, "Bern": 2}')).err).toContain("--records '.'");
    expect((await built('a.jsonl', '{"key":"a","value":1,"weight":0}\n')).err).toContain('--format dump');
  });

  test('Parquet keeps its types, and its faults name the record', async () => {
    const columnData = [
      { name: 'id', type: 'INT64', data: [2n ** 60n, 7n] },
      { name: 'seen', type: 'TIMESTAMP', data: [new Date(5), null] },
      { name: 'n', type: 'DOUBLE', data: [3, 0.5] },
    ];
    const bytes = Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 1 }));
    expect((await built('a.parquet', bytes)).entries).toEqual([
      [`${2n ** 60n}`, { seen: new Date(5), n: 3 }],
      ['7', { seen: null, n: 0.5 }],
    ]);
    expect((await built('a.parquet', bytes, '--weight', 'n')).err).toContain('record 2: the weight "0.5"');
  });
});

test('the options reach the dictionary, across chunks and spills', async () => {
  const rows = Array.from({ length: 60_000 }, (_, i) => `Key${i % 30_000}\t"line\n${i}"\n`);
  const flags =
    '--kind hash --fold case,accents --duplicates collect --shards 3 --memory 256K --value v --metadata null';
  const { err } = await lookaside(['build', '-o', path('options'), ...flags.split(' ')], `k\tv\n${rows.join('')}`);
  const dictionary = open(path('options'));
  expect(dictionary.info).toMatchObject({ kind: 'hash', fold: ['case', 'accents'], shards: 3, metadata: null });
  expect(dictionary.get('key29999')).toEqual(['line\n29999', 'line\n59999']);
  expect(err).toMatch(/^Built .*: 30,000 entries, .*, from 60,000 rows, keyed by "k"\.\n$/);
  dictionary.close();
});
