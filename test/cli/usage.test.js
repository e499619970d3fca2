import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { folder, lookaside } from './run.js';

const { path, file } = folder();
const withPaths = (line) => line.split(' ').map((word) => (/^\w+\.(csv|dict)$/.test(word) ? path(word) : word));

beforeAll(() => {
  file('a.csv', 'k,v\na,1\n');
  return build(path('d.dict'), ['a']);
});

test('every command has help with an example of itself', async () => {
  const { status, out } = await lookaside(['--help']);
  const names = [...out.slice(out.indexOf('Commands:'), out.indexOf('Example:')).matchAll(/^ {2}(\w+)/gm)].map(
    ([, name]) => name,
  );
  expect([status, names]).toEqual([0, expect.arrayContaining(['build', 'get', 'enrich', 'verify'])]);
  for (const name of names.filter((name) => name !== 'help')) {
    expect((await lookaside([name, '--help'])).out).toMatch(new RegExp(`Example.*lookaside ${name} `, 's'));
  }
});

test.each([
  ['biuld', 'Did you mean build?'],
  ['get', "'dict'"],
  ['build a.csv', '--output'],
  ['build a.csv -o a.csv', 'would replace its input'],
  ['build - - -o x.dict', 'only once'],
  ['build a.csv -o x.dict --kind trie', 'fst, hash'],
  ['build a.csv -o x.dict --fold caps', 'case, accents'],
  ['build a.csv -o x.dict --memory 256', '256M'],
  ['build a.csv -o x.dict --shards 0', 'from 1'],
  ['build a.csv -o x.dict --delimiter ;;', 'one ASCII character'],
  ['build a.csv -o x.dict --encoding klingon', 'unknown encoding'],
  ['build a.csv -o x.dict --encoding base64', 'unknown encoding'],
  ['build a.csv -o x.dict --format dump --key k', 'restored whole'],
  ['merge  -o x.dict', 'Give a path'],
  ['fuzzy d.dict a --max-edits 9', 'from 0 to 8'],
  ['fuzzy d.dict a --limit 1.5', 'whole number'],
  ['enrich a.csv --on k', '--dict'],
  ['enrich a.csv --dict d.dict', /--on must say .*"k", "v"/],
  ['enrich a.csv --dict d.dict --on k --on v', 'repeat --dict'],
  ['enrich a.csv --dict d.dict --on k --dict d.dict --on v', 'its own --as'],
  ['enrich a.csv --dict d.dict --on k --max-edits 1', '--match fuzzy'],
  ['enrich a.csv --dict d.dict --on k -o d.dict', 'would replace the dictionary'],
  ['enrich a.csv --dict d.dict --on k -o a.xlsx', 'does not write .xlsx'],
])('%s is wrong usage', async (line, message) => {
  const { status, out, err } = await lookaside(withPaths(line));
  expect([status, out]).toEqual([2, '']);
  expect(err).toMatch(message);
});

test.each([
  ['get no.dict a', 'NOT_FOUND'],
  ['info a.csv', 'BAD_FORMAT'],
  ['build a.csv no.csv -o x.dict', 'NOT_FOUND'],
  ['build d.dict -o x.dict', 'BAD_FORMAT'],
  ['get d.dict --hex xyz', 'BAD_INPUT'],
])('%s fails with one line', async (line, code) => {
  expect(await lookaside(withPaths(line))).toEqual({
    status: 1,
    out: '',
    err: expect.stringMatching(`^error: .* \\(${code}\\)\n$`),
  });
});

test.each(['build a.csv -o x.dict', 'enrich a.csv --dict d.dict --on k'])(
  '%s shows a bar on a terminal only',
  async (line) => {
    const { err } = await lookaside(withPaths(line));
    const onTerminal = await lookaside(withPaths(line), '', { terminal: true });
    expect(onTerminal.err).toMatch(/^\r\w+ \[#+\] 100% 1 row/);
    expect(onTerminal.err.split('\r\x1b[K').at(-1)).toBe(err);
    expect(err).not.toContain('\r');
  },
);
