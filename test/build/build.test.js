import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { build } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { built, KINDS } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const filler = (count) => Array.from({ length: count }, (_, n) => [`filler ${n}`, n]);

describe.each(KINDS)('%s', (kind) => {
  test('takes every form of entry, from any source', async () => {
    const entries = ['a', Buffer.from('b'), ['c', 3], { key: 'd' }, { key: 'e', value: null, weight: 2 ** 53 - 1 }];
    for (const source of [entries, new Set(entries), entries.values(), Readable.from(entries)]) {
      const dictionary = await built(file(), source, { kind });
      expect(dictionary.getMany([...'abcde'])).toEqual([true, true, 3, true, null]);
      expect([...dictionary.entries()].find(({ key }) => key === 'e').weight).toBe(2 ** 53 - 1);
    }
  });

  test('reports what it wrote, and keeps the options and metadata', async () => {
    const path = file();
    const metadata = { source: 'test', rows: [1, null] };
    const entries = [
      ['a', { x: 1 }],
      ['a', { y: 2, x: 3 }],
    ];
    const options = { kind, metadata, duplicates: 'collect', fold: ['accents', 'case'] };
    const result = await build(path, entries, options);
    const { length: bytes } = readFileSync(path);
    expect(result).toEqual({ size: 1, bytes });
    expect((await built(path, entries, options)).info).toEqual({
      format: 'lookaside',
      version: 1,
      kind,
      ...(kind === 'fst' && { hashIndex: true }),
      fold: ['case', 'accents'],
      duplicates: 'collect',
      fields: ['x', 'y'],
      keyParts: 1,
      shards: 1,
      bytes,
      metadata,
    });
  });

  test('info is a copy', async () => {
    const dictionary = await built(file(), [['a', { x: 1 }]], { kind, metadata: { n: 1 } });
    dictionary.info.fields.pop();
    dictionary.info.metadata.n = 2;
    expect(dictionary.info).toMatchObject({ fields: ['x'], metadata: { n: 1 } });
  });

  test('settles duplicates in input order, across spills', async () => {
    const twice = (value, weight) => [{ key: 'k', value, weight }, ...filler(2000)];
    const entries = [...twice('one', 2), ...twice('two', 9), ...twice('three', 1)];
    const settled = async (duplicates) =>
      [...(await built(file(), entries, { kind, duplicates, memoryBytes: 1 })).entries()].find(
        ({ key }) => key === 'k',
      );
    expect(await settled('first')).toMatchObject({ value: 'one', weight: 2 });
    expect(await settled('last')).toMatchObject({ value: 'three', weight: 1 });
    expect(await settled('collect')).toMatchObject({ value: ['one', 'two', 'three'], weight: 9 });
    await expect(settled('error')).rejects.toEqual(failure('DUPLICATE_KEY', /'k' is in row 1 and again in row 2002/));
  });

  test('merges identical repeats, and only those', async () => {
    expect(await build(file(), [['k', { a: 1 }], 'x', ['k', { a: 1 }], 'x'], { kind })).toMatchObject({ size: 2 });
    await expect(build(file(), [{ key: 'k' }, { key: 'k', weight: 1 }], { kind })).rejects.toEqual(
      failure('DUPLICATE_KEY'),
    );
  });

  test('gives the same bytes whatever the budget and the order', async () => {
    const entries = filler(30_000);
    const [first, second] = [file(), file()];
    await build(first, entries, { kind });
    await build(second, entries.toReversed(), { kind, memoryBytes: 1 });
    expect(readFileSync(first).equals(readFileSync(second))).toBe(true);
  });
});

test.each(KINDS)('%s: collected lists that are too long to hold come back whole, beside short ones', async (kind) => {
  const items = (tag, count, length) => Array.from({ length: count }, (_, n) => `${tag}${n}`.padEnd(length, '.'));
  const lists = { a: items('a', 3, 9), B: items('B', 700, 10_000), b: items('b', 2, 5 << 20), c: items('c', 3, 9) };
  const entries = Object.entries(lists).flatMap(([key, list]) => list.map((item) => [key, item]));
  const dictionary = await built(file(), entries, { kind, duplicates: 'collect', fold: ['case'] });
  await dictionary.verify();
  expect(dictionary.getMany(Object.keys(lists))).toEqual(Object.values(lists));
});

test('the automaton is minimal', async () => {
  // A trie of these would have 111,111 states; they need six.
  const digits = Array.from({ length: 100_000 }, (_, n) => `${n}`.padStart(5, '0'));
  expect((await build(file(), digits)).bytes).toBeLessThan(1200);
});

test('an automaton with more states than the builder remembers is still right', async () => {
  const random = seeded(2);
  const part = () => random(2 ** 32).toString(36);
  const keys = Array.from({ length: 150_000 }, () => `${part()}${part()}${part()}${part()}.example`);
  const dictionary = await built(
    file(),
    keys.map((key, n) => [key, n]),
    { suffixIndex: false },
  );
  expect(dictionary.getMany([...keys, keys[0].slice(1)])).toEqual([...keys.keys(), undefined]);
});

test('a bad entry is refused with its file, row and cause', async () => {
  const refused = [
    [7, /7 is no entry/],
    [null, /null is no entry/],
    [['a'], /is no entry/],
    [['a', 1, 2], /is no entry/],
    [{ name: 'a' }, /is no entry/],
    [[7, 'a'], /key is 7/],
    ...[-1, 1.5, '1', null, 2 ** 53, Number.NaN].map((weight) => [{ key: 'a', weight }, /weight is/]),
  ];
  for (const [entry, cause] of refused) {
    const path = file();
    const error = await build(path, ['good', 'fine', entry]).catch((thrown) => thrown);
    expect(error).toEqual(failure('BAD_INPUT', cause));
    expect(error.message).toContain(`${path}: row 3: `);
  }
});

test('wrong arguments are refused before anything is read', async () => {
  const untouched = { [Symbol.iterator]: () => expect.unreachable() };
  const wrong = [
    [TypeError, { fold: 'case' }],
    [RangeError, { fold: ['height'] }],
    [RangeError, { kind: 'tree' }],
    [RangeError, { duplicates: 'sum' }],
    [RangeError, { shards: 0 }],
    [TypeError, { memoryBytes: '1M' }],
    [TypeError, { suffixIndex: 1 }],
    [TypeError, { onProgress: 1 }],
    [TypeError, { signal: {} }],
    [TypeError, { metadata: new Map() }],
    [TypeError, null],
  ];
  for (const [type, options] of wrong) await expect(build(file(), untouched, options)).rejects.toThrow(type);
  await expect(build(file(), 'words')).rejects.toThrow(TypeError);
  await expect(build(file('absent/a'), untouched)).rejects.toEqual(failure('NOT_FOUND', 'absent'));
  await expect(build(file(), untouched, { tmpDir: file('absent') })).rejects.toEqual(failure('NOT_FOUND', 'tmpDir'));
  await expect(build(file(''), untouched)).rejects.toEqual(failure('BAD_INPUT', 'not a regular file'));
});

test('reports progress through both phases', async () => {
  const reports = [];
  await build(file(), filler(100_000), { onProgress: (progress) => reports.push(progress) });
  const read = reports.filter(({ phase }) => phase === 'read').map(({ done }) => done);
  expect(read.length).toBeGreaterThan(1);
  expect(read).toEqual(read.toSorted((a, b) => a - b));
  expect([read.at(-1), reports.at(-1)]).toEqual([100_000, { phase: 'write', done: 100_000, total: 100_000 }]);
});
