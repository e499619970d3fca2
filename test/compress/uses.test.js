import { readFileSync, writeFileSync } from 'node:fs';
import { build, createPool, merge, open } from 'lookaside';
import { buildFromFiles } from 'lookaside/files';
import { hashJoin } from 'lookaside/jobs';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { lookaside } from '../cli/run.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { textOf } from './values.js';

const file = scratch();
const random = seeded(9);
const places = Array.from({ length: 400 }, (_, n) => ({ n, name: textOf(random, 12).replaceAll('\0', '') }));
const entries = Array.from({ length: 600 }, (_, n) => [`key ${n}`, places[n % 400]]);
const [plain, compressed] = [file(), file()];

beforeAll(() => Promise.all([build(plain, entries), build(compressed, entries, { compress: true })]));

function opened(path) {
  const dictionary = open(path);
  onTestFinished(() => dictionary.close());
  return dictionary;
}

test('merge compresses when it is asked to, and only then', async () => {
  const [packed, unpacked] = [file(), file()];
  await merge(packed, [plain], { compress: true });
  await merge(unpacked, [compressed]);
  expect(readFileSync(packed, 'hex')).toBe(readFileSync(compressed, 'hex'));
  expect(readFileSync(unpacked, 'hex')).toBe(readFileSync(plain, 'hex'));
});

test('files are built with the flag or the option, and enriched from as plain ones are', async () => {
  const table = file('table.csv');
  writeFileSync(table, `id,n,name\n${entries.map(([key, { n, name }]) => `${key},${n},${name}\n`).join('')}`);
  const paths = [file(), file(), file(), file()];
  await lookaside(['build', table, '-o', paths[0]]);
  await lookaside(['build', table, '-o', paths[1], '--compress']);
  await lookaside(['merge', paths[0], '-o', paths[2], '--compress']);
  await buildFromFiles(paths[3], [table], { compress: true });
  expect(paths.map((path) => opened(path).info.compress)).toEqual([undefined, true, true, true]);
  expect((await lookaside(['info', paths[1]])).out).toContain('compressed  yes');
  for (const match of ['exact', 'fuzzy']) {
    const enrich = (path) => lookaside(['enrich', table, '--dict', path, '--on', 'id', '--as', 'x', '--match', match]);
    const [expected, found] = [await enrich(paths[0]), await enrich(paths[1])];
    expect(found).toMatchObject({ status: 0, out: expected.out });
  }
});

test('a pool and a join see plain values', async () => {
  const keys = entries.map(([key]) => key);
  const values = entries.map(([, value]) => value);
  const pool = createPool({ dictionaries: { compressed }, threads: 1 });
  onTestFinished(() => pool.close());
  expect(await pool.dictionary('compressed').getMany(keys)).toEqual(values);
  const joined = [];
  for await (const row of hashJoin(entries, opened(compressed))) joined.push(row);
  expect(joined).toEqual(entries.map(([key, value]) => [key, [value, value]]));
});

test('Sparkey refuses it, and it must be a boolean', async () => {
  await expect(build(file(), [], { kind: 'sparkey', compress: true })).rejects.toThrow(
    failure('UNSUPPORTED', 'Leave `compress: true` out'),
  );
  const { err } = await lookaside(['merge', plain, '-o', file(), '--kind', 'sparkey', '--compress']);
  expect(err).toContain('Leave --compress out');
  await expect(build(file(), [], { compress: 'zstd' })).rejects.toThrow(TypeError);
});
