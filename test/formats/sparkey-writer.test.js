import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'lookaside';
import { describe, expect, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { bytesOf, opened, sparkeyEntries, sparkeyPath } from './fixtures.js';

const file = scratch();
const kind = 'sparkey';
const pairs = (count, value = 'value') => Array.from({ length: count }, (_, n) => [`key ${n}`, `${value} ${n}`]);
const contents = (path) => ['.spi', '.spl'].map((extension) => fs.readFileSync(path + extension));

test('writes the same bytes whatever the order and the budget, and counts them', async () => {
  const [first, second] = [file(), file()];
  const result = await build(first, pairs(20_000), { kind });
  await build(`${second}.spi`, pairs(20_000).reverse(), { kind, memoryBytes: 1 << 14 });
  const [index, log] = contents(first);
  expect(Buffer.concat(contents(second)).equals(Buffer.concat([index, log]))).toBe(true);
  expect(result).toEqual({ size: 20_000, bytes: index.length + log.length });
});

test('fills small tables, in which slots wrap around', async () => {
  for (let count = 1; count <= 16; count++) {
    const entries = pairs(count).map(([key, value]) => [`${count} ${key}`, value]);
    await build(file('small'), entries, { kind });
    await expect(opened(file('small')).verify()).resolves.toBeUndefined();
  }
});

test('puts each key in the shard that Scio would', async () => {
  const path = file();
  await build(path, sparkeyEntries('scio-string-3'), { kind, shards: 3 });
  const names = fs.readdirSync(sparkeyPath('scio-string-3'));
  expect(fs.readdirSync(path)).toEqual(names);
  const keysIn = (store) => Array.from(opened(store).entries(), ({ key }) => key).sort();
  for (const name of names) expect(keysIn(join(path, name))).toEqual(keysIn(join(sparkeyPath('scio-string-3'), name)));
});

test('settles duplicates, and takes text and its bytes for the same value', async () => {
  const entries = [
    ['k', 'a'],
    ['k', bytesOf('a')],
    ['k', 'b'],
  ];
  await expect(build(file(), entries, { kind })).rejects.toEqual(failure('DUPLICATE_KEY', /row 1 and again in row 3/));
  await build(file('last'), entries, { kind, duplicates: 'last' });
  expect(opened(file('last')).get('k')).toBe('b');
});

describe('refuses', () => {
  test.each([{ fold: ['case'] }, { duplicates: 'collect' }, { metadata: {} }])('the option %o', async (options) => {
    await expect(build(file(), [], { kind, ...options })).rejects.toEqual(failure('UNSUPPORTED', 'Sparkey cannot'));
  });

  test.each([
    ['bare', 'the key is bare', 1],
    [['k', 7], 'neither text nor bytes', 1],
    [{ key: 'k', value: 'v', weight: 1 }, 'no weights', 1],
    [[Uint8Array.of(0xff), 'v'], 'not UTF-8', 2],
  ])('the entry %o, and leaves nothing', async (entry, reason, shards) => {
    const path = join(fs.mkdtempSync(file('folder')), 'store');
    const building = build(path, [['fine', 'value'], entry], { kind, shards });
    await expect(building).rejects.toEqual(failure('BAD_INPUT', new RegExp(`row 2: .*${reason}`)));
    expect(fs.readdirSync(dirname(path))).toEqual([]);
  });

  test.each([1, 2])('a path that holds another dictionary of %i shards', async (shards) => {
    const path = file();
    await build(path, ['key'], { shards });
    await expect(build(path, pairs(1), { kind, shards })).rejects.toEqual(failure('BAD_INPUT', 'Remove it'));
  });
});

test('replaces a set with one of fewer shards, while the old one stays open', async () => {
  const path = file();
  await build(path, pairs(50, 'old'), { kind, shards: 3 });
  const old = opened(path);
  await build(path, pairs(50, 'new'), { kind, shards: 2 });
  expect([old.get('key 7'), opened(path).get('key 7'), fs.readdirSync(path).length]).toEqual(['old 7', 'new 7', 4]);
});

test.each([1, 3])('with %i shards, what is half published is refused', async (shards) => {
  const path = file();
  await build(path, pairs(50, 'old'), { kind, shards });
  const seen = [];
  const rename = fs.renameSync;
  const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    rename(from, to);
    try {
      seen.push(opened(path).get('key 7'));
    } catch (error) {
      seen.push(error.code);
    }
  });
  syncBuiltinESMExports();
  try {
    await build(path, pairs(50, 'new'), { kind, shards });
  } finally {
    spy.mockRestore();
    syncBuiltinESMExports();
  }
  expect(seen).toEqual([...Array(2 * shards - 1).fill(shards === 1 ? 'CORRUPT' : 'NOT_FOUND'), 'new 7']);
});
