import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { build, open } from 'lookaside';
import { expect, test } from 'vitest';
import { built, keysOf } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { inProject, scriptArguments } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { UNIX } from '../support/systems.js';

const file = scratch();
const words = Array.from({ length: 500 }, (_, n) => `Word${n}`);
const shardsIn = (path) =>
  fs
    .readdirSync(path)
    .filter((name) => name.startsWith('shard-'))
    .sort()
    .map((name) => join(path, name));

async function sharded(entries = words, options = {}) {
  const path = file();
  await build(path, entries, { shards: 4, ...options });
  return path;
}

test('a key lies in shard crc32(folded key) mod N, and each shard is a dictionary', async () => {
  const path = file();
  const dictionary = await built(path, words, { shards: 7, fold: ['case'] });
  expect(dictionary.info).toMatchObject({
    shards: 7,
    bytes: shardsIn(path).reduce((sum, shard) => sum + fs.statSync(shard).size, 0),
  });
  for (const [index, shardPath] of shardsIn(path).entries()) {
    const shard = open(shardPath);
    expect(keysOf(shard.entries())).toEqual(words.filter((word) => crc32(word.toLowerCase()) % 7 === index).sort());
    shard.close();
  }
});

test('the bytes do not depend on how many cores the budget can feed', async () => {
  const manifest = async (memoryBytes) =>
    fs.readFileSync(join(await sharded(words, { memoryBytes }), 'manifest.json'), 'utf8');
  expect(await manifest(1)).toBe(await manifest(1 << 30));
});

test('a missing, foreign or swapped shard is an error', async () => {
  const path = await sharded();
  const [first, second] = shardsIn(path);
  fs.copyFileSync(shardsIn(await sharded(words.slice(100)))[1], second);
  expect(() => open(path)).toThrow(failure('CORRUPT', `${second} is a foreign shard`));
  fs.copyFileSync(first, second);
  expect(() => open(path)).toThrow(failure('CORRUPT', 'foreign'));
  fs.copyFileSync(shardsIn(await sharded(words, { kind: 'hash' }))[1], second);
  expect(() => open(path)).toThrow(failure('BAD_FORMAT', 'other options'));
  fs.rmSync(second);
  expect(() => open(path)).toThrow(failure('NOT_FOUND', /missing a shard.*shard-00001-of-00004/));
});

test('any change to the manifest is refused', async () => {
  const path = await sharded();
  const manifest = join(path, 'manifest.json');
  const bytes = fs.readFileSync(manifest);
  for (let at = 0; at < bytes.length; at++) {
    for (const damaged of [bytes.subarray(0, at), bytes.with(at, bytes[at] ^ 1)]) {
      fs.writeFileSync(manifest, damaged);
      expect(() => open(path)).toThrow(expect.objectContaining({ name: 'LookasideError' }));
    }
  }
  fs.writeFileSync(manifest, bytes.toString().replace('"version":1', '"version":2'));
  expect(() => open(path)).toThrow(failure('BAD_FORMAT', 'Upgrade'));
});

test.runIf(UNIX)('a changed shard gives FILE_CHANGED', async () => {
  const path = file();
  const dictionary = await built(path, words, { shards: 3 });
  fs.truncateSync(shardsIn(path)[2], 0);
  expect(() => dictionary.getMany(words)).toThrow(failure('FILE_CHANGED', 'shard-00002'));
  expect(() => words.map((word) => dictionary.get(word))).toThrow(failure('FILE_CHANGED'));
});

test('a target that holds anything else is refused, and left alone', async () => {
  for (const name of ['notes.txt', 'manifest.json']) {
    const path = fs.mkdtempSync(file('used-'));
    fs.writeFileSync(join(path, name), '{}');
    await expect(build(path, words, { shards: 2 })).rejects.toEqual(
      failure('BAD_INPUT', `other files, such as ${name}`),
    );
    await expect(build(join(path, name), words, { shards: 2 })).rejects.toEqual(
      failure('BAD_INPUT', 'need a directory'),
    );
    expect(fs.readdirSync(path)).toEqual([name]);
  }
});

test('a reader always finds one whole dictionary while two processes rebuild it', async () => {
  const path = await sharded(words.map((word) => [word, 0]));
  const source = `
    import { build } from 'lookaside';
    for (let round = 1; round <= 30; round++) {
      await build(process.argv[1], Array.from({ length: 500 }, (_, n) => ['Word' + n, round % 3]), { shards: 2 + (round % 3) });
    }`;
  const builders = [1, 2].map(() =>
    spawn(process.execPath, scriptArguments(source, path), { ...inProject, stdio: 'inherit' }),
  );
  while (builders.some(({ exitCode, signalCode }) => exitCode === null && signalCode === null)) {
    const dictionary = open(path);
    expect([...new Set(dictionary.getMany(words))]).toEqual([expect.any(Number)]);
    dictionary.close();
    await setImmediate();
  }
  expect(builders.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
  expect(fs.readdirSync(path)).toHaveLength(3);
});
