// A message that names a flag is followed, and the flag then does what was promised.
import { build } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder, lookaside, parseLines } from '../cli/run.js';
import { workbook } from './packing.js';

const { path, file } = folder();

/** The flags that keep their names after `--dict`. */
const OF_ENTRIES = /^--(key|value|weight|fold|duplicates|ranges|to|empty-to)$/;
const forTable = (flags) => flags.map((flag) => (OF_ENTRIES.test(flag) ? flag : flag.replace(/^--/, '--dict-')));
const words = (flags) => (Array.isArray(flags) ? flags : flags.split(' ').filter(Boolean));
const latin1 = (text) => Buffer.from(text, 'latin1');
const SHEETS = workbook({
  Notes: [['about']],
  Chart: null,
  Data: [
    ['k', 'v'],
    ['a', 'x'],
  ],
});
const NETWORKS = '192.0.2.0,192.0.2.255,AU\n198.51.100.0,198.51.100.255,CN\n';

/** A file, the flags that it was given, those that its message asks for, and then a key with its value. */
const TABLES = [
  ['a.csv', NETWORKS, '--ranges ip --to 2 --value 3', '--no-header', '192.0.2.1', 'AU'],
  ['a.csv', '2001:db8::/32,AU\nfe80::/10,CN\n', '--ranges ip', '--no-header', '2001:db8::1', { column2: 'AU' }],
  ['a.csv', 'a,x\nb,y\n', '--key column1', '--no-header', 'a', { column2: 'x' }],
  ['a.csv', 'k,v\na,x,extra\n', '', '--ragged', 'a', { v: 'x' }],
  ['a.csv', 'k,v\na,x\na,y\n', '', '--duplicates last', 'a', { v: 'y' }],
  ['a.csv', 'k,v\na,"x\nb,y\n', '', '--no-quotes', 'a', { v: '"x' }],
  ['a.tsv', 'k\tv\na\t"x\nb\ty\nd\tz"\n', '', '--no-quotes', 'b', { v: 'y' }],
  ['a.tsv', 'k\tv\n"Heroes"\tsong\n', '', '--no-quotes', '"Heroes"', { v: 'song' }],
  ['a.csv', 'k,v\na,"5\\" pipe, steel"\n', '', '--escape backslash', 'a', { v: '5" pipe, steel' }],
  ['a.csv', 'k,v\na,"say \\"hi\\""\n', '', '--escape backslash', 'a', { v: 'say "hi"' }],
  ['a.csv', 'k,v\na, x\n', '', '--no-trim', 'a', { v: ' x' }],
  ['a.csv', 'k,v\n" a",x\n', '', '--trim', 'a', { v: 'x' }],
  ['a.csv', 'k,v\nKrako\u0301w,x\n', '', '--fold case', 'Kraków', { v: 'x' }],
  ['a.csv', 'k,v\na,x\n# gone\nb,y\n', '', '--comment #', 'b', { v: 'y' }],
  ['a.csv', 'k;v,w\na;x,y\n', '', '--delimiter ,', 'a;x', { w: 'y' }],
  ['a.csv', 'k\na,x,y\nb,x,y\n', '--ragged', '--skip 0', 'a', true],
  ['a.csv', latin1('k\n\xa3\xf3d\x9f a\n'), '', '--encoding windows-1250', 'Łódź a', true],
  ['a.csv', latin1('k\n\xcc\xee\xf1\xea\xe2\xe0\n'), '', '--encoding windows-1251', 'Москва', true],
  ['a.csv', latin1('k\n\xc3\xa9\n\xe9\n'), '', '--encoding latin1', 'Ã©', true],
  ['a.txt', 'a,x\nb,y\n', '', '--format lines', 'a,x', true],
  ['a.txt', 'k;v\na;x\nb\n', '', '--delimiter ;', 'a', { v: 'x' }],
  ['a.txt', '<html>\n<p>\n', '', '--format lines', '<p>', true],
  ['a.txt', 'the 20\nof 10\n', '', '--delimiter space --no-header --weight 2', 'the', true],
  ['a.txt', 'ftp    21\nssh    22\n', '', '--delimiter whitespace --no-header', 'ftp', { column2: '21' }],
  ['a.dic', '2\nwork/AB\ntry/C\n', '', '--skip 1 --delimiter / --no-header', 'try', { column2: 'C' }],
  ['a.yml', 'a: x\nb: y\n', '', '--delimiter : --no-header --value 2', 'a', 'x'],
  ['a.csv', 'k,w\na,1.234\n', '--weight w', '--decimal ,', 'a', true],
  ['a.csv', 'k;v\n1.500;x\n', '--ranges number', '--decimal .', '2', { v: 'x' }],
  ['a.csv', 'k,v\n1.500,x\n', '--ranges number', '--decimal ,', '2', undefined],
  ['a.csv', 'k,v\n01/02/2024,x\n', '--ranges date', '--date-order mdy', '2024-01-05', { v: 'x' }],
  ['a.csv', 'k,to\n1,\n5,6\n', '--ranges number --to to', '--empty-to point', '2', undefined],
  ['a.csv', 'k,to\n1,5\n', '--to to', '--ranges number', '2', true],
  ['a.xlsx', SHEETS, '--key k', '--sheet Data', 'a', { v: 'x' }],
  ['a.jsonl', '{"k":"a"}\n{"x":1}\n', '', '--ragged', 'a', true],
  ['a.jsonl', '{"k":"a"}\n// gone\n{"k":"b"}\n', '', '--comment //', 'b', true],
  ['a.jsonl', '{"key":"a","value":1,"weight":0}\n', '', '--format dump', 'a', 1],
  ['a.jsonl', '{"key":"1","to":"5","value":1,"weight":0}\n', '--format dump', '--ranges number', '2', 1],
  ['a.txt', '{"a":1,"b":"x"}\n', '', '--records .', 'b', 'x'],
  ['a.json', '{"old":[{"k":"a"}],"new":[{"k":"b"}]}', '', '--records old', 'a', true],
  ['a.json', '{"id":"a","tags":[{"k":"b"}]}', '', '--format jsonl', 'a', { tags: [{ k: 'b' }] }],
];

/** Checks that `message` names each of `flags`. */
function expectNamed(message, flags) {
  for (const flag of flags.filter((word) => word.startsWith('--')))
    expect(message).toMatch(new RegExp(`${flag}(?![\\w-])`));
}

/** Checks that `message` has no error, and nothing more to say of `flags`. */
function expectSettled(message, flags) {
  expect(message).not.toContain('error');
  expect(flags.filter((word) => word.startsWith('--') && message.includes(word))).toEqual([]);
}

describe.each(TABLES)('%s (%#)', (name, content, given, advised, key, value) => {
  test(`is built with ${advised}`, async () => {
    const run = (...flags) => lookaside(['build', file(name, content), '-o', path('out'), ...words(given), ...flags]);
    expectNamed((await run()).err, words(advised));
    expectSettled((await run(...words(advised))).err, words(advised));
    expect(JSON.parse((await lookaside(['get', path('out'), '--json', key])).out).value).toEqual(value);
  });

  test('and so is a table after --dict', async () => {
    const lookup = ['--on', 'q', '--as', 'found', '--dict', file(name, content), ...forTable(words(given))];
    const run = (...flags) => lookaside(['enrich', ...lookup, ...flags], `${JSON.stringify({ q: key })}\n`);
    const { err } = await run();
    expectNamed(err, forTable(words(advised)));
    const followed = await run(...forTable(words(advised)));
    expectSettled(followed.err, forTable(words(advised)));
    expect(parseLines(followed.out)).toEqual([{ q: key, found: value ?? null }]);
  });
});

describe('the input of enrich', () => {
  beforeAll(async () => {
    await build(
      path('d.dict'),
      [
        ['a', 'A'],
        ['New York City', 'NY'],
        ['Kraków', 'PL'],
        ['Krakóv', 'CZ'],
        ['sum', '=1'],
      ],
      { wordIndex: true },
    );
    await build(
      path('n.dict'),
      [
        ['0', 'small'],
        ['100', 'large'],
      ],
      { ranges: 'number' },
    );
    await build(
      path('t.dict'),
      [
        ['2024-01', 'jan'],
        ['2024-02', 'feb'],
      ],
      { ranges: 'date' },
    );
  });

  test.each([
    ['a,1\nb,2\n', 'd', '--on 1', '--no-header', 'a,1,A\nb,2,\n'],
    ['k,v\na,1\n', 'd', '', '--on k', 'k,v,d\na,1,A\n'],
    ['k,d\na,1\n', 'd', '--on k', '--as e', 'k,d,e\na,1,A\n'],
    ['{"k":"a","d":1}\n', 'd', '--on k', '--as e', '{"k":"a","d":1,"e":"A"}\n'],
    ['k,v\na,1,2\n', 'd', '--on k', '--ragged', 'k,v,d\na,1,A,2\n'],
    ['k\nsum\n', 'd', '--on k', '--no-escape-formulas', 'k,d\nsum,=1\n'],
    ['k\nNew Yrok City\n', 'd', '--on k', '--match fuzzy', 'NY'],
    ['k\nKrakóx\n', 'd', '--on k --match fuzzy', '--ties miss', 'Krakóx,,,\n'],
    ['k\nKrakóx\n', 'd', '--on k --match fuzzy', '--limit 2', 'Krakóx,PL'],
    ['k;v\n3.000;1\n', 'n', '--on k', '--decimal .', '3.000;1;small\n'],
    ['k,v\n3.000,1\n', 'n', '--on k', '--decimal ,', '3.000,1,large\n'],
    ['k\n01/02/2024\n', 't', '--on k', '--date-order dmy', '01/02/2024,feb\n'],
    ['{"k":"01/02/2024"}\n', 't', '--on k', '--date-order mdy', '"t":"jan"'],
  ])('%j is enriched as its message says (%#)', async (input, dictionary, given, advised, output) => {
    const run = (...flags) =>
      lookaside(['enrich', '--dict', path(`${dictionary}.dict`), ...words(given), ...flags], input);
    expectNamed((await run()).err, words(advised));
    const followed = await run(...words(advised));
    expect(followed.err).not.toMatch(/warning|error/);
    expect(followed.out).toContain(output);
  });
});

test.each([
  ['k,v\nKraków,PL\n', 'KRAKÓW', ['--fold', 'case']],
  ['k,v\n" Oslo",NO\n', 'Oslo', ['--dict-trim']],
])("the summary's advice holds for the table %j", async (table, key, flags) => {
  const run = (...more) => lookaside(['enrich', '--on', 'k', '--dict', file('t.csv', table), ...more], `k\n${key}\n`);
  expect((await run()).err.split('\n').at(-2)).toContain(flags.join(' '));
  expect((await run(...flags)).err).toContain('(100%)');
});

test('each table has its own flags, and a dictionary takes none', async () => {
  const [first, second] = [file('one.csv', 'a;x\n'), file('two.csv', 'title\nk|v\na|y\n')];
  const flags = ['--dict', first, '--dict-no-header', '--value', '2', '--dict', second, '--dict-skip', '1'];
  expect((await lookaside(['enrich', '--on', 'k', ...flags], 'k\na\n')).out).toBe('k,one,two_v\na,x,y\n');
  await build(path('built.dict'), ['a']);
  const { status, err } = await lookaside(['enrich', '--dict', path('built.dict'), '--dict-no-header'], 'a\n');
  expect([status, err]).toEqual([2, expect.stringContaining('--dict-no-header applies only to a table')]);
});

test("in code, the advice on a table is the lookup's input", async () => {
  const warnings = [];
  const lookup = { dictionary: file('networks.csv', NETWORKS), ranges: 'ip', to: 2, value: 3 };
  const enrich = (more) =>
    enrichFile(file('ips.csv', 'ip\n192.0.2.1\n'), path('out.csv'), [{ ...lookup, ...more }], {
      onWarning: (message) => warnings.push(message),
    });
  await enrich({});
  expect((await enrich({ input: { header: false } })).lookups[0].matched).toBe(1);
  expect(warnings).toEqual([expect.stringContaining('`input: { header: false }`')]);
  await expect(enrich({ input: { skip: -1 } })).rejects.toThrow('skip');
  await expect(enrich({ input: 'csv' })).rejects.toThrow(TypeError);
});
