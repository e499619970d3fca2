import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { build, loader, open } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { folder, lookaside } from '../cli/run.js';
import { range, root } from '../pool/support.js';
import { failure } from '../support/errors.js';
import { LINUX, limitedTo } from '../support/systems.js';
import { buildDamaged, enrichToText, onlyWorkers } from './support.js';

const { path, file } = folder();
const town = { dictionary: path('towns.dict'), on: 'town' };
const orders = file('orders.csv', 'id,town\n1,Oslo\n2,Nope\n');

beforeAll(() => build(town.dictionary, [['Oslo', 'NO']]));

test('it writes a path, counts, and leaves nothing open but what was', async () => {
  const dictionary = open(town.dictionary);
  const lookups = [town, { dictionary, on: 2, as: 'again', keep: 'matched' }];
  const counts = { matched: 1, missed: 1, ties: 0 };
  const result = await enrichFile([orders], pathToFileURL(path('out.csv')), lookups);
  expect(result).toStrictEqual({ rows: 2, lookups: [counts, counts] });
  expect(readFileSync(path('out.csv'), 'utf8')).toBe('id,town,towns,again\n1,Oslo,NO,NO\n');
  expect(dictionary.get('Oslo')).toBe('NO');
  dictionary.close();
  expect(loader.stats()).toEqual([]);
});

test('it reads a stream, and its warnings and errors name options', async () => {
  const onWarning = vi.fn();
  const { text } = await enrichToText(Readable.from(['town,n\nOslo']), [town], { onWarning });
  expect([text, onWarning.mock.calls]).toEqual([
    'town,n,towns\nOslo,,NO\n',
    [[expect.stringContaining('fewer cells')]],
  ]);
  await expect(enrichToText([orders], [{ ...town, as: 'id' }])).rejects.toEqual(failure('BAD_INPUT', 'with `as`'));
  await expect(enrichToText([orders], [{ ...town, on: undefined }])).rejects.toThrow('`on` must say');
  await expect(enrichToText([orders], [{ ...town, default: () => 1 }])).rejects.toThrow('must be plain data');
  await expect(enrichToText([orders], [])).rejects.toThrow(TypeError);
  await expect(enrichFile([orders], undefined, [town])).rejects.toThrow('output must be a path');
});

test('it warns of points that cannot be read', async () => {
  const onWarning = vi.fn();
  const lookup = { dictionary: file('bands.csv', 'from,band\n0,low\n'), ranges: 'number', on: 'town' };
  expect((await enrichToText([orders], [lookup], { onWarning })).lookups).toEqual([{ matched: 0, missed: 2, ties: 0 }]);
  expect(onWarning.mock.calls).toEqual([['lookups[0] missed 2 rows whose point cannot be read.']]);
});

test.each([
  ['Oslo,n/a\nBern,2\n', 1, 1],
  ['Oslo,1\nBern,2\n', 1, 1],
  ['town,size\nBern,2\n', 1, 0],
  ['Oslo,n/a\nBern,2\n', 'Oslo', 0],
])('a header that is a key draws one warning, unless it was named: %j on %j', async (text, on, count) => {
  const onWarning = vi.fn();
  await enrichFile([file('bare.csv', text)], path('bare-out.csv'), [{ ...town, on }], { onWarning });
  expect(onWarning.mock.calls).toEqual(Array(count).fill([expect.stringContaining('`header: false`')]));
});

test.each(['none.jsonl', 'none.csv'])('the empty table %s takes a key of several parts', async (name) => {
  const lookup = { dictionary: file(name, ''), key: 'id,town', on: 'id,town' };
  const { lookups } = await enrichFile([orders], path('none-out.csv'), [lookup]);
  expect(lookups).toEqual([{ matched: 0, missed: 2, ties: 0 }]);
});

test('a part of the key may be a partition of a lone file', async () => {
  mkdirSync(path('id=1'));
  const lookup = { dictionary: orders, key: 'id,town', on: 'id,town' };
  const { lookups } = await enrichFile([file('id=1/towns.csv', 'town\nOslo\n')], path('lone-out.csv'), [lookup]);
  expect(lookups[0].matched).toBe(1);
});

test('the fault of a table names it, and not its temporary dictionary', async () => {
  const dictionary = file('twice.csv', 'town,n\nOslo,1\nOslo,2\n');
  await expect(enrichFile([orders], path('twice-out.csv'), [{ dictionary, on: 'town' }])).rejects.toEqual(
    failure('DUPLICATE_KEY', `Cannot build a dictionary of ${dictionary}: `),
  );
});

test('an output stream that fails or stalls does not hang it', async () => {
  const input = file('many.csv', `town\n${'Oslo\n'.repeat(100_000)}`);
  const failing = new Writable({ write: (_piece, _encoding, done) => done(new Error('full')) });
  await expect(enrichFile([input], failing, [town])).rejects.toThrow('full');
  const controller = new AbortController();
  const stalled = new Writable({ write: () => setTimeout(() => controller.abort('enough'), 20) });
  await expect(enrichFile([input], stalled, [town], { signal: controller.signal })).rejects.toBe('enough');
});

test('a signal leaves the old output, and nothing else', async () => {
  mkdirSync(path('aborted'));
  const controller = new AbortController();
  async function* input() {
    yield `town\n${'Oslo\n'.repeat(100_000)}`;
    controller.abort('enough');
    await new Promise(() => undefined);
  }
  const output = file('aborted/out.csv', 'old');
  await expect(enrichFile(input(), output, [town], { signal: controller.signal })).rejects.toBe('enough');
  expect([readdirSync(path('aborted')), readFileSync(output, 'utf8')]).toEqual([['out.csv'], 'old']);
});

describe.each([
  ['csv', 'id,n\n', (id) => `${id},1\n`, 502],
  ['jsonl', '', (id) => `{"id":${id}}\n`, 501],
])('in %s', (format, head, lineOf, line) => {
  const inputOf = (ids) => file(`ids.${format}`, head + ids.map(lineOf).join(''));

  test.each(['text', 'object'])('%s that cannot be decoded fails its own line, after all before it', async (shape) => {
    const dict = await buildDamaged(path(), shape);
    const enrich = (count) => lookaside(['enrich', inputOf(range(count)), '--dict', dict, '--on', 'id']);
    const { out } = await enrich(500);
    expect(await enrich(600)).toEqual({
      status: 1,
      out,
      err: expect.stringMatching(`line ${line}: .*damaged.*CORRUPT`),
    });
  });

  test('a repeated large value is written in pieces, also where workers were asked', async () => {
    onlyWorkers();
    const values = ['x'.repeat(400_000), 'small'];
    await build(path('large.dict'), Object.entries(values));
    const ids = range(300).map((n) => Math.min(n % 3, 1));
    let [digest, largest] = [0, 0];
    const write = (piece, _encoding, done) => {
      [digest, largest] = [crc32(piece, digest), Math.max(largest, piece.length)];
      done();
    };
    const lookups = [{ dictionary: path('large.dict'), on: 'id', as: 'v' }];
    const { rows } = await enrichFile([inputOf(ids)], new Writable({ write }), lookups, { threads: 2 });
    const expected = (id) => (head ? `${id},1,${values[id]}\n` : `{"id":${id},"v":"${values[id]}"}\n`);
    expect([rows, digest]).toEqual([300, ids.reduce((sum, id) => crc32(expected(id), sum), crc32(head && 'id,n,v\n'))]);
    expect(largest).toBeLessThan(18e6);
  });
});

test.runIf(LINUX)(
  'under a limit on the address space only some workers need fit in memory, and only the output stays',
  async () => {
    mkdirSync(path('limited'));
    const input = file('typos.csv', `town\n${'Olso\n'.repeat(150_000)}`);
    const flags = ['--dict', town.dictionary, '--on', 'town', '--match', 'fuzzy', '--threads', '16'];
    const command = [process.execPath, 'dist/cli/main.js', 'enrich', input, ...flags, '-o', path('limited/out.csv')];
    const [program, ...args] = [...limitedTo('as=2000000000'), ...command];
    const { stderr } = await promisify(execFile)(program, args, { cwd: root });
    expect([stderr, readdirSync(path('limited'))]).toEqual([expect.stringContaining('150,000 matched'), ['out.csv']]);
  },
);

describe('a table as the dictionary', () => {
  const table = file('places.csv', 'town;land;size\nOslo;NO;1\nOSLO;no;2\nOslo Sentrum;NO;3\n');

  test.each([
    ['exact', 'oslo', 'no'],
    ['prefix', 'Oslo S', 'no,OSLO'],
    ['fuzzy', 'Olso', 'no,OSLO,1'],
    ['similar', 'Sentrum Oslo', 'NO,Oslo Sentrum,1,'],
  ])('is built with what %s needs, and is gone afterwards', async (match, key, added) => {
    mkdirSync(path(match));
    vi.stubEnv('TMPDIR', path(match));
    const lookup = { dictionary: table, value: ['land'], weight: 'size', fold: ['case'], match };
    const { text } = await enrichToText(Readable.from([`k\n${key}\n`]), [lookup], { format: 'csv' });
    vi.unstubAllEnvs();
    expect(text).toMatch(new RegExp(`^k,places.*\n${key},${added}`));
    expect([readdirSync(path(match)), loader.stats()]).toEqual([[], []]);
  });

  test('is told from a dictionary, whole or damaged', async () => {
    const enrich = (lookup) => enrichFile([orders], path('never.csv'), [{ ...town, ...lookup }]);
    await expect(enrich({ key: 'town' })).rejects.toThrow('`key` applies only to a table');
    await expect(enrich({ dictionary: file('text.dict', 'a,b\n') })).rejects.toEqual(
      failure('BAD_FORMAT', 'text.dict'),
    );
    await expect(enrich({ dictionary: table, key: 'land' })).rejects.toEqual(
      failure('DUPLICATE_KEY', 'places.csv, line 4'),
    );
    expect(existsSync(path('never.csv'))).toBe(false);
  });
});
