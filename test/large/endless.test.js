import { readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { build, open } from 'lookaside';
import { beforeAll, describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';

const LENGTH = 40;
const path = scratch()();

/** Writes a file with a valid header whose automaton spells every string of `LENGTH` letters. See docs/format.md. */
async function writeEveryString() {
  // The chain of states of one long key leaves room for ours.
  await build(path, ['a'.repeat(1000)], { suffixIndex: false });
  const file = readFileSync(path);
  // All 26 edges of a state lead to the one before it, so their targets take no bytes.
  const state = [...Buffer.from('abcdefghijklmnopqrstuvwxyz'), 26 - 15, 15];
  const states = [0, 0, 0x80, ...Array(LENGTH).fill(state).flat()];
  const row = [64, 96, 128].find((at) => file.readUInt32LE(at) === 5);
  file.set(states, Number(file.readBigUInt64LE(row + 8)));
  file.writeBigUInt64LE(BigInt(states.length - 1), row + 24);
  for (const count of [32, 40]) file.writeBigUInt64LE(2n ** 52n, count);
  file.writeUInt32LE(0, 12);
  file.writeUInt32LE(crc32(file.subarray(0, 512)), 12);
  writeFileSync(path, file);
}

describe('a small file that spells more keys than could ever be listed', () => {
  const key = 'q'.repeat(LENGTH);
  let dictionary;
  beforeAll(async () => {
    await writeEveryString();
    dictionary = open(path);
    return () => dictionary.close();
  });

  test.each([
    ['fuzzy', `${key}0000`, { maxEdits: 3 }],
    ['fuzzy', key, { maxEdits: 3, limit: Infinity }],
    ['complete', '', { limit: Infinity }],
    ['extract', key, { maxEdits: 3 }],
  ])('ends %s(%j, %o) with an error, and goes on answering', (method, text, options) => {
    expect(() => dictionary[method](text, options)).toThrow(failure('LIMIT', 'too many candidates'));
    expect(dictionary.fuzzy(key, { maxEdits: 1, limit: Infinity })).toHaveLength(1 + 25 * LENGTH);
  });
});
