import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { build } from 'lookaside';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { UNIX } from '../support/systems.js';
import { collect, gate, mappingsOf, range, testPool, untilFailure } from './support.js';

const file = scratch();
const patiently = { timeout: 30_000 };

/** Each version has a record shape of its own, so rows decoded by another version would show. */
async function version(number, path = file()) {
  const filler = range(2000).map((n) => [`key${n}`, `value ${n}`]);
  await build(path, [['version', number], ['shaped', { [`field${number}`]: number }], ...filler], { kind: 'hash' });
  return path;
}

test('moves to the new file, and idle workers let go of the old one', async () => {
  const [first, other] = [await version(1), await version(9)];
  const pool = testPool({ dictionaries: { words: first, other } });
  const words = pool.dictionary('words');
  expect(await Promise.all([words.get('version'), words.get('version')])).toEqual([1, 1]);

  await version(2, first);
  rmSync(other);
  expect(await words.get('version')).toBe(1);
  await pool.reload('words');
  expect(mappingsOf(first)).toHaveLength(1);
  expect(await collect(pool.map(['version', 'version']))).toEqual([2, 2]);

  const second = await version(3);
  await pool.reload('words', second);
  expect(mappingsOf(first)).toEqual([]);
  await version(4, second);
  await pool.reload('words');
  expect([await words.get('version'), await pool.dictionary('other').get('version')]).toEqual([4, 9]);
  await pool.close();
  expect([second, other].flatMap(mappingsOf)).toEqual([]);
});

test('an async task keeps its version to the end of its batch, without holding up the reload', async () => {
  const old = await version(1);
  const pool = testPool({ dictionaries: { words: old }, threads: 1 });
  const { cells, arrivals, open } = gate();
  const seen = collect(pool.mapBatches([cells], { task: 'readAroundGate' }));
  await expect.poll(arrivals, patiently).toBe(1);
  await pool.reload('words', await version(2));
  const later = pool.dictionary('words').get('version');
  open();
  expect([await seen, await later]).toEqual([[1, 1], 2]);
  await expect.poll(() => mappingsOf(old)).toEqual([]);
});

test('under a running enrich, each batch has one version and versions only advance', async () => {
  const paths = await Promise.all(range(6).map((number) => version(number)));
  const pool = testPool({ dictionaries: { words: paths[0] }, batchSize: 50 });
  function* endless() {
    for (;;) yield { a: 'version', b: 'shaped' };
  }
  const versions = [];
  let reloading;
  for await (const { v, shaped } of pool.enrich(endless(), [
    { dictionary: 'words', on: 'a', as: 'v' },
    { dictionary: 'words', on: 'b', as: 'shaped' },
  ])) {
    if (shaped[`field${v}`] !== v) expect(shaped).toEqual({ [`field${v}`]: v });
    if (v !== versions.at(-1)) {
      expect(versions.length % 50).toBe(0);
      expect(v).toBe((versions.at(-1) ?? -1) + 1);
      await reloading;
      if (v === 5) break;
      reloading = pool.reload('words', paths[v + 1]);
    }
    versions.push(v);
  }
  await expect.poll(() => paths.slice(0, 5).flatMap(mappingsOf)).toEqual([]);
});

test('a file that is missing or damaged is refused, and the old one stays', async () => {
  const pool = testPool({ dictionaries: { words: await version(1) }, threads: 1 });
  const damaged = await version(2);
  const bytes = readFileSync(damaged);
  bytes[bytes.indexOf('value 1000')] ^= 1;
  writeFileSync(damaged, bytes);

  await expect(pool.reload('words', damaged)).rejects.toEqual(failure('CORRUPT', damaged));
  await expect(pool.reload('words', file())).rejects.toEqual(failure('NOT_FOUND'));
  await expect(pool.reload('other')).rejects.toEqual(failure('NOT_FOUND', "'other'"));
  expect(mappingsOf(damaged)).toEqual([]);
  await pool.reload('words');
  expect(await pool.dictionary('words').get('version')).toBe(1);
});

test('of reloads that overlap, the last wins', async () => {
  const paths = await Promise.all(range(4).map((number) => version(number)));
  const pool = testPool({ dictionaries: { words: paths[0] }, threads: 1 });
  await Promise.allSettled([paths[1], file(), paths[2], paths[3]].map((path) => pool.reload('words', path)));
  expect(await pool.dictionary('words').get('version')).toBe(3);
});

test('a replacement worker gets the same mapping, though the file is gone', async () => {
  const path = await version(1);
  const pool = testPool({ dictionaries: { words: path }, threads: 1 });
  rmSync(path);
  await untilFailure(pool.map([37], { task: 'exitAt37' }));
  expect(await collect(pool.map(['version']))).toEqual([1]);
});

test.runIf(UNIX)('a file that was cut short fails its queries, and a reload mends the pool', async () => {
  const path = await version(1);
  const pool = testPool({ dictionaries: { words: path }, threads: 1 });
  const words = pool.dictionary('words');
  await words.get('version');
  truncateSync(path, 0);
  await expect(words.get('version')).rejects.toEqual(failure('FILE_CHANGED', path));
  await pool.reload('words', await version(2));
  expect(await words.get('version')).toBe(2);
});
