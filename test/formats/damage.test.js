// These formats have no checksums, so a damaged file may give wrong data. It may never crash, hang, or throw anything
// but a LookasideError. Set DAMAGE_ROUNDS for a longer search.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LookasideError, open } from 'lookaside';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { copyKeyvi, copySparkey, keyviEntries, sparkeyEntries } from './fixtures.js';

const ROUNDS = Number(process.env.DAMAGE_ROUNDS ?? 40);
const file = scratch();

const keyvi = (name) => {
  const path = copyKeyvi(name, file());
  return [`keyvi ${name}`, path, path, keyviEntries(name)];
};
const sparkey = (name, end) => {
  const path = copySparkey(name, file());
  return [`Sparkey ${name} ${end}`, path, end.startsWith('.') ? path + end : join(path, end), sparkeyEntries(name)];
};

const CASES = [
  ...['key-only', 'int-weights', 'string', 'json-merged', 'json-zstd', 'float-vector-snappy'].map(keyvi),
  ...['churn-plain', 'churn-snappy', 'spanning-zstd'].flatMap((name) => [sparkey(name, '.spi'), sparkey(name, '.spl')]),
  sparkey('scio-bytes-3', 'part-00000-of-00003.spl'),
];

/** A new file, since the old one may still be mapped. */
function replace(path, bytes) {
  rmSync(path);
  writeFileSync(path, bytes);
}

function damage(original, random) {
  const bytes = Buffer.from(original);
  // A third of the blows land in the headers.
  const at = random(random(3) === 0 ? 150 : bytes.length);
  if (random(4) === 0) return bytes.fill([0, 0xff, 0x80][random(3)], at, Math.min(at + 1 + random(16), bytes.length));
  bytes[at] ^= 1 << random(8);
  for (let more = random(2) * random(20); more > 0; more--) bytes[150 + random(bytes.length - 150)] = random(256);
  return bytes;
}

/** Returns whether `action` was refused. */
async function refuses(action) {
  try {
    await action();
    return false;
  } catch (error) {
    if (error instanceof LookasideError) return true;
    throw error;
  }
}

async function useInEveryWay(path, keys) {
  const dictionary = open(path, { keys: 'bytes', values: 'bytes' });
  try {
    await refuses(() => dictionary.info);
    await refuses(() => dictionary.getMany(keys));
    await refuses(() => [...dictionary.entries()]);
    for (const search of ['get', 'fuzzy', 'complete', 'near', 'longestPrefix', 'extract']) {
      await refuses(() => dictionary[search](keys[1], { maxEdits: 2 }));
    }
    await refuses(() => dictionary.complete('', { limit: Number.POSITIVE_INFINITY }));
    await dictionary.verify();
  } finally {
    dictionary.close();
  }
}

test.each(CASES)('%s, damaged or truncated', async (name, path, victim, entries) => {
  const random = seeded(name.length);
  const original = readFileSync(victim);
  const keys = entries.map(({ key }) => key);
  let caught = 0;
  for (let round = 0; round < ROUNDS; round++) {
    replace(victim, damage(original, random));
    if (await refuses(() => useInEveryWay(path, keys))) caught++;
  }
  expect(caught).toBeGreaterThan(ROUNDS / 5);

  for (const length of [1, 5, 10, 50, 100, 130, original.length >> 1, original.length - 1]) {
    replace(victim, original.subarray(0, length));
    expect(() => open(path), `${length} bytes`).toThrow(failure('CORRUPT', 'truncated'));
  }
});
