import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import iconv from 'iconv-lite';
import { build } from 'lookaside';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder, lookaside, parseLines } from './run.js';

const { path, file } = folder();
const enrich = (input, dictionary, ...flags) =>
  lookaside(['enrich', '--dict', path(`${dictionary}.dict`), ...flags], input);

beforeAll(async () => {
  const countries = { Oslo: 'NO', Kraków: 'PL', 'Zu\u0308rich': 'CH', 'a "b"': 'quoted', '9007199254740993': 'big' };
  await build(path('c.dict'), Object.entries(countries));
  await build(path('h.dict'), Object.entries(countries), { kind: 'hash' });
  await build(
    path('o.dict'),
    Object.entries({ Oslo: { n: 2n ** 64n, key: [1, 'a'] }, Bern: { at: new Date(0), n: null } }),
  );
  await build(path('mixed.dict'), Object.entries({ a: { n: 1 }, b: 'text', c: false }));
  await build(path('lists.dict'), [['a', { n: 1 }]], { duplicates: 'collect' });
});

describe('a table keeps its own bytes', () => {
  test.each([
    ['id,town\n007,Oslo\n"8",Nope\n9,\n', 'id,town,c\n007,Oslo,NO\n"8",Nope,\n9,,\n'],
    ['\ufeffid;Town \r\n1,5;"Oslo"\r\n2; Oslo ', '\ufeffid;Town ;c\r\n1,5;"Oslo";NO\r\n2; Oslo ;NO\r\n'],
    ['sep=|\rOrders\r\rtown|n\rOslo|"a\rb"\r', 'sep=|\rOrders\r\rtown|n|c\rOslo|"a\rb"|NO\r'],
    ['town\tn\n"a ""b"""\t1\n\n\t\nOslo\n', 'town\tn\tc\n"a ""b"""\t1\tquoted\n\t\t\nOslo\t\tNO\n'],
    ['town,n\nOslo,1,\n', 'town,n,c\nOslo,1,NO,\n'],
    ['town\nOslo\n\nKraków\n', 'town,c\nOslo,NO\n,\nKraków,PL\n'],
    ['town,n', 'town,n,c\n'],
    ['', ''],
  ])('%j', async (input, output) => {
    expect(await enrich(input, 'c', '--on', 'town')).toMatchObject({ status: 0, out: output });
  });

  test.each(['utf-16le', 'windows-1252'])('%s comes out as UTF-8 with a byte-order mark', async (encoding) => {
    const input = iconv.encode('town\tn\r\nKraków\t€\r\n', encoding, { addBOM: true });
    expect((await enrich(input, 'c', '--on', 'town')).out).toBe('\ufefftown\tn\tc\r\nKraków\t€\tPL\r\n');
  });

  test('--bom and --no-bom decide the mark', async () => {
    expect((await enrich('town\n', 'c', '--on', 'town', '--bom')).out).toBe('\ufefftown,c\n');
    expect((await enrich('\ufefftown\n', 'c', '--on', 'town', '--no-bom')).out).toBe('town,c\n');
  });

  test('with no header, none is added; plain lines become TSV', async () => {
    expect((await enrich('1,Oslo\n', 'c', '--on', '2', '--no-header')).out).toBe('1,Oslo,NO\n');
    expect((await enrich('Oslo\n\na "b"\n', 'c')).out).toBe('Oslo\tNO\n"a ""b"""\tquoted\n');
  });

  test('extra cells stop it, or with --ragged go last', async () => {
    const input = 'town,n\nOslo,1,2\n';
    expect(await enrich(input, 'c', '--on', 'town')).toMatchObject({
      status: 1,
      err: expect.stringMatching(/line 2: .*--ragged/),
    });
    expect((await enrich(input, 'c', '--on', 'town', '--ragged')).out).toBe('town,n,c\nOslo,1,NO,2\n');
  });
});

describe('added cells', () => {
  test.each([
    [
      'o',
      'k\nOslo\nBern\nx\n',
      `k,o_n,o_key,o_at\nOslo,${2n ** 64n},"[1,""a""]",\nBern,,,1970-01-01T00:00:00.000Z\nx,,,\n`,
    ],
    ['mixed', 'k\na\nb\nc\n', 'k,mixed,mixed_n\na,,1\nb,text,\nc,false,\n'],
    ['lists', 'k\na\n', 'k,lists\na,"[{""n"":1}]"\n'],
  ])('for the values of %s', async (name, input, output) =>
    expect((await enrich(input, name, '--on', 'k')).out).toBe(output),
  );

  test('of inexact lookups give the key and the distance', async () => {
    const flags = ['--on', 'k', '--match', 'fuzzy', '--dict', path('c.dict'), '--match', 'prefix', '--as', 'p'];
    const { out } = await enrich('k\nKrakwó\nOslo Sentrum\n', 'c', ...flags);
    expect(out).toBe('k,c,c_key,c_distance,p,p_key\nKrakwó,PL,Kraków,1,,\nOslo Sentrum,,,,NO,Oslo\n');
    expect((await enrich('k\nKrakwó\n', 'c', '--on', 'k', '--match', 'fuzzy', '--max-edits', '0')).out).toContain(
      'ó,,,',
    );
    expect((await enrich('k\n', 'o', '--on', 'k', '--match', 'fuzzy')).out).toBe(
      'k,o_n,o_key_2,o_at,o_key,o_distance\n',
    );
  });

  test('never take the name of an input column', async () => {
    const { status, out, err } = await enrich('k,o_n\nOslo,1\n', 'o', '--on', 'k');
    expect([status, out, err]).toEqual([1, '', expect.stringMatching(/"o_n".*--as/)]);
  });

  test('read back as they were stored, whatever they hold', async () => {
    const text = fc.string({
      unit: fc.constantFrom('abc', 'd', ',', ';', '\t', '"', '\r', '\n', ' ', 'é', '🙂', '=', '\0'),
    });
    const values = fc.sample(text, { seed: 5, numRuns: 1500 });
    await build(
      path('any.dict'),
      values.map((value, index) => [`k${index}`, value]),
    );
    for (const delimiter of ',;\t') {
      const input = `k${delimiter}n\n${values.map((_, index) => `k${index}${delimiter}1\n`).join('')}`;
      const { out } = await enrich(input, 'any', '--on', 'k', '--no-escape-formulas');
      expect(parse(out, { delimiter, columns: true }).map((row) => row.any)).toEqual(values);
    }
  });

  test('never run as formulas, while numbers and input cells stay as they are', async () => {
    const formulas = ['=1+1', '+A1', '-2+3', '@SUM(1)', '\t=1', ' =1', '\u00a0=1', '＝1', "-1|'cmd'"];
    const harmless = ['-0.12', -0.12, '+5', '-1e-7', '-1,5', '-', 'a=b'];
    const values = [...formulas, ...harmless];
    await build(
      path('f.dict'),
      values.map((value, index) => [`=${index}`, value]),
    );
    const { out, err } = await enrich(`k\n${values.map((_, index) => `=${index}\n`).join('')}`, 'f', '--on', 'k');
    const cells = [...formulas.map((formula) => `'${formula}`), ...harmless.map(String)];
    expect(parse(out).slice(1)).toEqual(cells.map((cell, index) => [`=${index}`, cell]));
    expect(err).toMatch(/9 added cells got a leading apostrophe.*--no-escape-formulas/);
  });
});

describe('keys with stray spaces or in another Unicode form', () => {
  const input = 'k\n" Oslo"\nOslo\u00a0\nKrako\u0301w\nZürich\n';

  test.each([['h'], ['c', '--match', 'fuzzy', '--max-edits', '0'], ['c', '--match', 'prefix']])(
    'match: %s %s %s',
    async (...args) => {
      const { out, err } = await enrich(input, ...args, '--on', 'k');
      expect(parse(out).map((row) => row[1])).toEqual([args[0], 'NO', 'NO', 'PL', 'CH']);
      expect(err).toContain('line 2 and 3 other rows have a key that was looked up without');
    },
  );

  test('keep their spaces with --no-trim', async () => {
    expect(parse((await enrich(input, 'c', '--on', 'k', '--no-trim')).out).map((row) => row[1])).toEqual([
      'c',
      '',
      '',
      'PL',
      'CH',
    ]);
  });
});

describe('JSON and Parquet', () => {
  test('a record keeps its own text', async () => {
    const input = '{"a": {"id": 9007199254740993}, "x": 1.50, "e": "\\u00e9"}\r\n\n{ }\n{"a":{"id":null}}';
    expect((await enrich(input, 'c', '--on', 'a.id')).out).toBe(
      '{"a": {"id": 9007199254740993}, "x": 1.50, "e": "\\u00e9","c":"big"}\n{"c":null}\n{"a":{"id":null},"c":null}\n',
    );
  });

  test('an array becomes lines, and values keep their digits', async () => {
    const { out } = await enrich('[\n  {"k": "Olso"},\n  {"k": ""}\n]', 'o', '--on', 'k', '--match', 'fuzzy');
    expect(out).toBe(
      `{"k":"Olso","o":{"n":${2n ** 64n},"key":[1,"a"]},"o_key":"Oslo","o_distance":1}\n` +
        '{"k":"","o":null,"o_key":null,"o_distance":null}\n',
    );
  });

  test('Parquet becomes lines', async () => {
    const columnData = [{ name: 'id', type: 'INT64', data: [9007199254740993n, 1n, null] }];
    const input = file('a.parquet', Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 2 })));
    const { out } = await enrich('', 'c', input, '--on', 'ID');
    expect(out).toBe('{"id":9007199254740993,"c":"big"}\n{"id":1,"c":null}\n{"id":null,"c":null}\n');
  });

  test('several dictionaries take their options in groups or in order', async () => {
    const [c, o] = [path('c.dict'), path('mixed.dict')];
    for (const flags of [
      ['--dict', c, '--on', 'x', '--dict', o, '--on', 'y', '--as', 'm'],
      ['--dict', c, '--dict', o, '--on', 'x', '--on', 'y', '--as', 'c', '--as', 'm'],
    ]) {
      const { out } = await lookaside(['enrich', ...flags], '{"x":"Oslo","y":"c"}');
      expect(parseLines(out)).toEqual([{ x: 'Oslo', y: 'c', c: 'NO', m: false }]);
    }
  });

  test.each([
    ['{"k":1}\n{"k":2,"c":null}\n', /line 2: the record already has a field "c"/],
    ['{"k":1}\n[1]\n', /line 2: "\[1\]" is not an object/],
    ['{"town":{"name":1}}\n', /No record .* has a field "k". The first has "town.name"\./],
  ])('%j is refused', async (input, message) => {
    expect(await enrich(input, 'c', '--on', 'k')).toMatchObject({
      status: 1,
      out: '',
      err: expect.stringMatching(message),
    });
  });
});

test('a search that the kind cannot answer fails before any output', async () => {
  const result = await enrich('k\n', 'h', '--on', 'k', '--match', 'fuzzy');
  expect(result).toMatchObject({ status: 1, out: '', err: expect.stringContaining('UNSUPPORTED') });
});
