import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { folder, lookaside } from './run.js';

const { path, file } = folder();
const withPaths = (word) => (/^\w+\.(csv|dict)$/.test(word) ? path(word) : word);
const enrich = (input, line) => lookaside(['enrich', ...line.split(' ').map(withPaths)], input);

beforeAll(async () => {
  await build(path('t.dict'), Object.entries({ Barton: 'a', Burton: 'u', p1: 1, p2: 2 }));
  file('codes.csv', 'country,code,name,kind\nDE,01,Nord,x\nFR,02,Aisne,y\n');
  file('nets.csv', 'from,to,land\n10.0.0.0,10.0.0.9,PL\n');
  file(
    'firms.csv',
    'name,id\nAda Quill,1\nAda Quist,2\nHarbour Prize for Poetry,3\nNorth Bank Derby,4\nNorth Bank Leeds,5\n',
  );
});

test('the summary counts a tie, which --ties miss turns into a miss', async () => {
  const fuzzy = '--dict t.dict --on k --match fuzzy';
  expect(await enrich('k\nBorton\nBarton\n', fuzzy)).toMatchObject({
    out: 'k,t,t_key,t_distance\nBorton,a,Barton,1\nBarton,a,Barton,0\n',
    err: expect.stringMatching(/^t: 2 rows, 2 matched \(100%\), 0 missed, 1 tie\.\n.*--ties miss/),
  });
  expect(await enrich('k\nBorton\n', `${fuzzy} --ties miss`)).toMatchObject({
    out: 'k,t,t_key,t_distance\nBorton,,,\n',
    err: 't: 1 row, 0 matched (0%), 1 missed, 1 tie.\n',
  });
  expect((await enrich('k\r\nBorton', `${fuzzy} --limit all`)).out).toBe(
    'k,t,t_key,t_distance,t_rank\r\nBorton,a,Barton,1,1\r\nBorton,u,Burton,1,2\r\n',
  );
});

test('an exact lookup takes --limit as it does in code, and has one match to give', async () => {
  const exact = async (limit) =>
    (await enrich('k\nBarton\n', `--format csv --dict t.dict --on k --limit ${limit}`)).out;
  expect(await exact(1)).toMatch(/^k,t\nBarton,\w+\n$/);
  expect(await exact(2)).toMatch(/^k,t,t_rank\nBarton,\w+,1\n$/);
});

test('a field that holds an array gets arrays', async () => {
  expect((await enrich('{"ids":["p1","p2"]}\n{"ids":[]}', '--dict t.dict --on ids')).out).toBe(
    '{"ids":["p1","p2"],"t":[1,2]}\n{"ids":[],"t":[]}\n',
  );
});

test.each([
  ['--default 0', '0'],
  ['--default 1.50', '"1.50"'],
  ['--default n/a', '"n/a"'],
  ['--default [1]', '[1]'],
  ['--default null', 'null'],
  ['--no-respell', 'null', ' p1'],
  ['--respell', '1', ' p1'],
])('%s gives %s', async (flag, value, key = 'x') => {
  expect((await enrich(`{"k":"${key}"}`, `--dict t.dict --on k ${flag}`)).out).toBe(`{"k":"${key}","t":${value}}\n`);
});

test.each(['--key country,code --on c,n', '--key country --key code --on c --on n', '--key 1,2 --on 1,2'])(
  '%s is a key of two parts',
  async (flags) => {
    const { out } = await enrich('c,n\nDE,02\nFR,02\nDE,\n', `--dict codes.csv ${flags} --fields name --default ?`);
    expect(out).toBe('c,n,codes_name\nDE,02,?\nFR,02,Aisne\nDE,,?\n');
  },
);

test('a column whose name holds a comma comes first, and --delimiter describes only the input', async () => {
  expect((await enrich('a,b|a|b\nDE|1|2\n', '--dict codes.csv --value name --on a,b --delimiter |')).out).toBe(
    'a,b|a|b|codes\nDE|1|2|Nord\n',
  );
});

test('each table takes the flags that follow it', async () => {
  const flags = '--dict codes.csv --key name --value kind --on a --dict t.dict --on b --keep missed';
  expect((await enrich('a,b\nNord,p1\nAisne,x\n', flags)).out).toBe('a,b,codes,t\nAisne,x,y,\n');
});

test('the summary counts the points that cannot be read', async () => {
  expect(
    await enrich('ip\n10.0.0.9\n10.0.0.10\n10.0.0\n', '--dict nets.csv --ranges ip --to to --on ip'),
  ).toMatchObject({
    out: 'ip,nets_land\n10.0.0.9,PL\n10.0.0.10,\n10.0.0,\n',
    err: 'nets: 3 rows, 1 matched (33.3%), 2 missed, 1 unreadable point.\n',
  });
});

test('advice speaks of the parts of a key', async () => {
  const { err } = await enrich('c,n\nde,01\nfr,02\n', '--dict codes.csv --key country,code --on c,n');
  expect(err).toContain('such as "de" + "01", would match if the dictionary were built with --fold case');
});

test('fuzzy points to similar where names miss, and similar counts its doubts', async () => {
  const input = 'buyer\n"Quill, Ada"\nHarbour Poetry\nNorth Bank\nZebra\n';
  const firms = '--dict firms.csv --key name --on buyer --value id';
  expect((await enrich(input, `${firms} --match fuzzy`)).err).toMatch(/"Quill, Ada"\. --match similar/);
  expect((await enrich('buyer\nZebra\n', `${firms} --match fuzzy`)).err).not.toContain('similar');

  const scored = await enrich(input, `${firms} --match similar --min-score 0`);
  const [head, ...rows] = scored.out.split('\n').map((line) => line.split(','));
  expect(head).toEqual(['buyer', 'firms', 'firms_key', 'firms_score', 'firms_margin']);
  expect(rows.map((row) => row.at(-4)).slice(0, 4)).toEqual(['1', '3', '4', '']);
  const minScore = (Number(rows[1].at(-2)) + 0.001).toFixed(4);
  const { err } = await enrich(input.replace('North Bank\n', ''), `${firms} --match similar --min-score ${minScore}`);
  expect(err).toMatch(/1 matched .*\n {2}1 row fell just short of --min-score .* and 0 matched by a thin margin/);
  expect(scored.err).toMatch(/1 tie\.\n {2}0 rows fell just short .* and 1 matched by a thin margin/);
});

test.each([
  ['--dict t.dict --on k --match fuzzy --min-score 0.5', '--min-score needs --match similar'],
  ['--dict t.dict --on k --match fuzzy --limit 0', 'at least 1'],
  ['--dict t.dict --on k --keep matched --keep missed', 'given twice'],
  ['--dict t.dict --on k --key k', '--key applies only to a table'],
  ['--dict codes.csv --key country,code --on k', 'have 2 parts, so --on must name as many'],
  ['--on k --match fuzzy --limit 2 --dict t.dict --dict t.dict --as b', 'Only one lookup may have a --limit'],
])('%s is wrong usage', async (line, message) => {
  expect(await enrich('k\n', line)).toMatchObject({ status: 2, out: '', err: expect.stringContaining(message) });
});
