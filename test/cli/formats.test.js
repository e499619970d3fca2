import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { build, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { entriesOf, folder, lookaside } from './run.js';

const { path } = folder();
const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
const BYTES = { keys: 'bytes', values: 'bytes' };
const inKeyOrder = (entries) => entries.sort(([a], [b]) => Buffer.compare(a, b));

describe('Sparkey', () => {
  test('is built from two columns, queried, and converted for searching', async () => {
    await lookaside(['build', '--kind', 'sparkey', '-o', path('s')], 'town\tcode\nKraków\tPL\nOslo\tNO\n');
    expect((await lookaside(['get', path('s.spi'), 'Oslo'])).out).toBe('NO\n');
    expect((await lookaside(['get', path('s'), 'Oslo', '--values', 'bytes', '--json'])).out).toContain(
      '{"$bytes":"Tk8="}',
    );
    expect((await lookaside(['fuzzy', path('s'), 'Olso'])).err).toMatch(/--kind fst.*UNSUPPORTED/);
    await lookaside(['merge', path('s.spl'), '-o', path('s.dict'), '--fold', 'case']);
    expect((await lookaside(['fuzzy', path('s.dict'), 'olso'])).out).toBe('Oslo\t1\t0\tNO\n');
  });

  test('with bytes that are not text is dumped, restored, and enriches as Base64', async () => {
    const entries = [
      ['a', Uint8Array.of(0xc3)],
      ['b', Uint8Array.of(0xa9)],
      ['c', '\ufeffé'],
      [Uint8Array.of(0xff), ''],
    ];
    await build(path('raw'), entries, { kind: 'sparkey' });
    const { out } = await lookaside(['dump', path('raw')]);
    await lookaside(['build', '--format', 'dump', '--kind', 'sparkey', '-o', path('raw2')], out);
    expect(inKeyOrder(entriesOf(path('raw2'), BYTES))).toEqual(inKeyOrder(entriesOf(path('raw'), BYTES)));
    expect((await lookaside(['enrich', '--dict', path('raw')], 'a\nb\nc\n')).out).toBe(
      'a\tww==\nb\tqQ==\nc\t\ufeffé\n',
    );
  });

  test('that is compressed is read by workers', async () => {
    const store = fixture('sparkey/churn-snappy.spi');
    const entries = entriesOf(store).slice(0, 50);
    // Exact lookups go to workers after 24 MiB.
    const repeats = 520;
    const rows = entries.map(([key]) => `${key}\t${'x'.repeat(1000)}\n`).join('');
    const args = ['enrich', '--dict', store, '--on', 'k', '--as', 'v', '--threads', '2', '--no-escape-formulas'];
    const { out, err } = await lookaside(args, `k\tpad\n${rows.repeat(repeats)}`);
    expect(err).toContain('(100%)');
    const last = parse(out.slice(-100_000).replace(/^.*\n/, ''), { delimiter: '\t' }).slice(-50);
    expect(last.map(([key, , value]) => [key, value])).toEqual(entries);
  });
});

describe('keyvi', () => {
  test.each(['json-zstd', 'float-vector-raw', 'int-64bit', 'int-weights', 'unicode'])(
    '%s is restored from its dump',
    async (name) => {
      const { out } = await lookaside(['dump', fixture(`keyvi/${name}.kv`)]);
      await lookaside(['build', '--format', 'dump', '-o', path(name)], out);
      expect(entriesOf(path(name))).toEqual(entriesOf(fixture(`keyvi/${name}.kv`)));
    },
  );

  test('enriches a table as its converted copy does', async () => {
    const source = fixture('keyvi/json-raw.kv');
    await lookaside(['merge', source, '-o', path('json-raw.dict')]);
    const keys = entriesOf(source).map(([key]) => `"${key.replaceAll('"', '""')}"\n`);
    const [theirs, ours] = await Promise.all(
      [source, path('json-raw.dict')].map((dict) =>
        lookaside(['enrich', '--dict', dict, '--on', 'k'], `k\n${keys.join('')}`),
      ),
    );
    expect(theirs).toEqual(ours);
    expect(parse(theirs.out)[0].length).toBeGreaterThan(2);
  });
});

describe('merge', () => {
  test('keeps the folding, follows --duplicates, and may replace an input', async () => {
    await build(path('a'), Object.entries({ x: 1, y: 1 }), { fold: ['case'] });
    await build(path('b'), Object.entries({ y: 2, z: 2 }), { fold: ['case'] });
    const args = ['merge', path('a'), path('b'), '-o', path('a')];
    const before = readFileSync(path('a'));
    expect(await lookaside(args)).toMatchObject({ status: 1, err: expect.stringContaining('--duplicates') });
    expect(readFileSync(path('a'))).toEqual(before);
    expect((await lookaside([...args, '--duplicates', 'last'])).err).toMatch(/^Merged 2 dictionaries .* 3 entries/);
    const merged = open(path('a'));
    expect(merged.getMany(['X', 'Y', 'Z'])).toEqual([1, 2, 2]);
    merged.close();
  });

  test('asks for --fold where the inputs disagree', async () => {
    await build(path('folded'), ['a'], { fold: ['case'] });
    await build(path('plain'), ['b']);
    const args = ['merge', path('folded'), path('plain'), '-o', path('both')];
    expect((await lookaside(args)).err).toContain('--fold');
    expect((await lookaside([...args, '--fold', 'none'])).status).toBe(0);
  });
});
