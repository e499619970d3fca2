import { readFileSync } from 'node:fs';
import { build } from 'lookaside';
import { beforeAll, describe, expect, test } from 'vitest';
import { entriesOf, folder, lookaside, parseLines } from './run.js';

const { path, file } = folder();
const ask = (command, args, input) => lookaside([command, path('d'), ...args], input);

beforeAll(() =>
  build(path('d'), [
    { key: 'Kraków', value: 'P\tL', weight: 2 },
    { key: 'tea', value: null, weight: 1 },
    { key: 'team', value: { n: 2n ** 60n }, weight: 3 },
    [Uint8Array.of(0x74, 0xff), 'bytes'],
  ]),
);

describe('as text', () => {
  test.each([
    ['get', ['Kraków'], 'P\tL\n'],
    ['get', ['Kraków', 'team'], `Kraków\tP\\tL\nteam\t{"n":${2n ** 60n}}\n`],
    ['get', ['--hex', '74ff'], 'bytes\n'],
    ['fuzzy', ['tae'], 'tea\t1\t1\tnull\n'],
    ['fuzzy', ['tae', '--no-transpositions'], ''],
    ['fuzzy', ['sea', '--exact-prefix', '1'], ''],
    [
      'fuzzy',
      ['tea', 'Krakow', '--max-edits', '1', '--limit', '1'],
      'tea\ttea\t0\t1\tnull\nKrakow\tKraków\t1\t2\tP\\tL\n',
    ],
    ['complete', ['Krq', '--max-edits', '1', '--limit', 'all'], 'Kraków\t1\t2\tP\\tL\n'],
    ['extract', ['🙂 tea in Kraków', '--limit', '1'], '3\t6\ttea\t0\t1\tnull\n'],
    ['extract', ['xteax', '--boundaries', 'none'], '1\t4\ttea\t0\t1\tnull\n'],
  ])('%s %j', async (command, args, out) => expect(await ask(command, args)).toEqual({ status: 0, out, err: '' }));

  test('a miss of get is a failure, after the other answers', async () => {
    expect(await ask('get', ['no', 'tea', 'nor'])).toEqual({
      status: 1,
      out: 'tea\tnull\n',
      err: 'Not found: "no" and 1 other.\n',
    });
  });
});

describe('as JSON', () => {
  test('a stored null differs from a miss', async () => {
    expect((await ask('get', ['tea', 'no', '--json'])).out).toBe('{"query":"tea","value":null}\n{"query":"no"}\n');
  });

  test('what JSON lacks is tagged', async () => {
    const [{ query, matches }] = parseLines((await ask('complete', ['t', '--json'])).out);
    expect([query, matches]).toEqual([
      't',
      [
        { key: 'team', value: { n: { $bigint: `${2n ** 60n}` } }, weight: 3, distance: 0 },
        { key: 'tea', value: null, weight: 1, distance: 0 },
        { key: { $bytes: 'dP8=' }, value: 'bytes', weight: 0, distance: 0 },
      ],
    ]);
  });
});

describe.each(['get', 'fuzzy', 'complete'])('%s reads standard input', (command) => {
  test.each([
    ['with CRLF, a mark and blank lines', '\ufeffKraków\r\n \r\n\r\n'],
    ['in UTF-16', Buffer.from('\ufeffKraków\r\n', 'utf16le')],
    ['in windows-1252', Buffer.from('Kraków\r', 'latin1')],
    ['decomposed, with a space', 'Krako\u0301w '],
  ])('%s', async (_, input) => {
    const [answer, ...rest] = parseLines((await ask(command, ['--json'], input)).out);
    expect([answer.value ?? answer.matches[0].value, answer.matches?.[0].distance ?? 0, rest]).toEqual(['P\tL', 0, []]);
  });
});

describe('dump', () => {
  test('is restored exactly', async () => {
    const values = [
      0,
      -0,
      Number.NaN,
      '',
      ' \ufeff\u2028 ',
      null,
      2n,
      1e21,
      2 ** 60,
      new Date(1),
      Uint8Array.of(0),
      { $date: 'x' },
    ];
    const keys = ['', ' spaced ', 'e\u0301', 'line\nbreak', '\0', Uint8Array.of(0xff)];
    await build(path('all'), [...keys, ...values.map((value, i) => ({ key: `${i}`, value, weight: 2 ** 53 - 1 - i }))]);
    const { out } = await lookaside(['dump', path('all')]);
    expect((await lookaside(['build', '--format', 'dump', '-o', path('again')], out)).err).toMatch(/^Built/);
    expect(entriesOf(path('again'), { keys: 'bytes' })).toStrictEqual(entriesOf(path('all'), { keys: 'bytes' }));
  });

  test('of collected values is restored as such', async () => {
    const entries = [{ key: 'a', value: [1] }, { key: 'a', value: 2, weight: 5 }, ['b', []]];
    await build(path('lists'), entries, { duplicates: 'collect' });
    const { out } = await lookaside(['dump', path('lists')]);
    await lookaside(['build', '--format', 'dump', '--duplicates', 'collect', '-o', path('lists2')], out);
    expect(readFileSync(path('lists2'))).toEqual(readFileSync(path('lists')));
  });

  test('may hold a value longer than any other record', async () => {
    const value = new Uint8Array(50 * 2 ** 20).fill(7);
    await build(path('huge'), [['k', value]]);
    const { out } = await lookaside(['dump', path('huge')]);
    await lookaside(['build', '--format', 'dump', '-o', path('huge2')], out);
    expect(Buffer.compare(entriesOf(path('huge2'))[0][1], value)).toBe(0);
  });

  test('takes a prefix, and shows keys as bytes', async () => {
    const { out } = await ask('dump', ['--prefix', 'K', '--keys', 'bytes']);
    expect(parseLines(out)).toEqual([
      { key: { $bytes: Buffer.from('Kraków').toString('base64') }, value: 'P\tL', weight: 2 },
    ]);
  });

  test.each(['{"value":1}', '{"key":"a","value":{"$bigint":"x"}}', '{"key":"a","weight":-1}'])(
    '%s is refused',
    async (line) => {
      const result = await lookaside(['build', '--format', 'dump', '-o', path()], `{"key":"b"}\n${line}\n`);
      expect(result).toMatchObject({ status: 1, err: expect.stringContaining('line 2') });
    },
  );
});

test('info describes a dictionary', async () => {
  expect((await ask('info', [])).out).toMatch(/^entries +4\n.*kind +fst\n.*fields +n\n$/s);
  expect(JSON.parse((await ask('info', ['--json'])).out)).toMatchObject({
    size: 4,
    kind: 'fst',
    fold: [],
    metadata: null,
  });
});

test('verify passes a sound file and fails a damaged one', async () => {
  expect(await ask('verify', [])).toMatchObject({ status: 0, out: expect.stringContaining('OK, 4 entries') });
  const bytes = readFileSync(path('d'));
  bytes[bytes.indexOf('bytes')] ^= 1;
  expect(await lookaside(['verify', file('bad', bytes)])).toMatchObject({
    status: 1,
    err: expect.stringContaining('CORRUPT'),
  });
});

test('--fold spacing and --boundaries mixed find mentions at their true offsets', async () => {
  await lookaside([
    'build',
    file('places.txt', 'New York\n上海\nGo\n'),
    '-o',
    path('places'),
    '--fold',
    'case,spacing',
  ]);
  const { out } = await lookaside([
    'extract',
    path('places'),
    '去上海Google和new \t york',
    '--boundaries',
    'mixed',
    '--json',
  ]);
  expect(JSON.parse(out).matches).toMatchObject([
    { key: '上海', start: 1, end: 3 },
    { key: 'New York', start: 10, end: 20 },
  ]);
});
