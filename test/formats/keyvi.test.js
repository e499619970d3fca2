import { open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { bytesOf, copyKeyvi, edit, keyviEntries, keyviPath, opened } from './fixtures.js';

const file = scratch();

/** Splits a file into its first header, its arrays' offsets, and a way to put it together with another header. */
function dissect(bytes) {
  const firstEnd = 12 + bytes.readUInt32BE(8);
  const labels = firstEnd + 4 + bytes.readUInt32BE(firstEnd);
  const header = JSON.parse(bytes.subarray(12, firstEnd));
  const slots = Number(JSON.parse(bytes.subarray(firstEnd + 4, labels)).size);
  return { header, root: Number(header.start_state), labels, words: labels + slots, rest: bytes.subarray(firstEnd) };
}

function withHeader(name, changes, space) {
  return edit(copyKeyvi(name, file()), (bytes) => {
    const { header, rest } = dissect(bytes);
    const json = Buffer.from(JSON.stringify({ ...header, ...changes }, null, space));
    bytes.writeUInt32BE(json.length, 8);
    return Buffer.concat([bytes.subarray(0, 12), json, rest]);
  });
}

test('describes the file, with the manifest as metadata', () => {
  expect(opened(keyviPath('string')).info).toEqual({
    format: 'keyvi',
    version: 2,
    kind: 'fst',
    fold: [],
    duplicates: 'error',
    fields: [],
    keyParts: 1,
    shards: 1,
    bytes: 48_512,
    metadata: { title: expect.stringContaining('strings'), revision: 3 },
  });
  expect(opened(keyviPath('json-zstd')).info).toMatchObject({ version: 3, metadata: undefined });
  expect(opened(withHeader('int', { manifest: 'plain words' })).info.metadata).toBe('plain words');
});

test('gives a number where that is exact, and otherwise a bigint', () => {
  const keys = ['n9007199254740991', 'n9007199254740992', 'n18446744073709551615'];
  expect(opened(keyviPath('int-64bit')).getMany(keys)).toEqual([2 ** 53 - 1, 2n ** 53n, 2n ** 64n - 1n]);
});

test('gives string values as bytes when asked', () => {
  const { key, value } = keyviEntries('string')[5];
  expect(opened(keyviPath('string'), { values: 'bytes' }).get(key)).toStrictEqual(bytesOf(value));
});

test('completes every prefix of a weighted file exactly', () => {
  const entries = keyviEntries('int-weights');
  const dictionary = opened(keyviPath('int-weights'));
  const ranked = entries.map((entry) => ({ ...entry, distance: 0 })).sort((a, b) => b.weight - a.weight);
  const prefixes = entries.flatMap(({ key }) => [0, 1, 2, 4, 29, 30, 31].map((n) => [...key].slice(0, n).join('')));
  for (const prefix of new Set(prefixes)) {
    const matches = ranked.filter(({ key }) => key.startsWith(prefix));
    for (const limit of [0, 1, 4]) expect(dictionary.complete(prefix, { limit })).toEqual(matches.slice(0, limit));
  }
});

describe('headers', () => {
  test('may be spaced, and hold plain numbers and unknown fields', () => {
    const path = withHeader('int', { version: 2, future: { version: '9', list: [1, '}"'] } }, 2);
    expect([...opened(path).entries()]).toEqual(keyviEntries('int'));
  });

  test.each([
    [{ version: '4' }, 'BAD_FORMAT', 'version 4'],
    [{ value_store_type: '4' }, 'BAD_FORMAT', 'type 4'],
    [{ specialized_dict_properties: '{"secondary_keys":["user"]}' }, 'UNSUPPORTED', 'secondary keys'],
    [{ start_state: '99999999' }, 'CORRUPT', 'outside the automaton'],
    [{ number_of_keys: 'many' }, 'CORRUPT', 'number_of_keys'],
  ])('with %o are refused', (changes, code, reason) => {
    expect(() => open(withHeader('int', changes))).toThrow(failure(code, reason));
  });
});

describe('verify finds', () => {
  test.each([1, -1])('a count that is off by %i', async (change) => {
    const path = withHeader('int', { number_of_keys: keyviEntries('int').length + change });
    await expect(opened(path).verify()).rejects.toEqual(failure('CORRUPT', 'header says'));
  });

  test('a cycle, as do listing and completion', async () => {
    const path = edit(withHeader('int-weights', { number_of_keys: 2 ** 50 }), (bytes) => {
      const { root, labels, words } = dissect(bytes);
      bytes[labels + root + 1] = 1;
      bytes.writeUInt16LE(0xc000 | root, words + 2 * (root + 1));
    });
    const dictionary = opened(path);
    await expect(dictionary.verify()).rejects.toEqual(failure('CORRUPT', 'cycle'));
    expect(() => [...dictionary.entries()]).toThrow(failure('CORRUPT', 'cycle'));
    expect(() => dictionary.complete('')).toThrow(failure('CORRUPT', 'cycle'));
  });

  test('an inner weight that is too low', async () => {
    const path = edit(copyKeyvi('int-weights', file()), (bytes) => {
      const { root, words } = dissect(bytes);
      bytes.writeUInt16LE(1, words + 2 * (root + 260));
    });
    await expect(opened(path).verify()).rejects.toEqual(failure('CORRUPT', 'outweighs'));
  });

  test('a value that does not expand', async () => {
    const path = edit(copyKeyvi('float-vector-zlib', file()), (bytes) => bytes.fill(0x55, bytes.length - 3));
    await expect(opened(path).verify()).rejects.toEqual(failure('CORRUPT', 'a value'));
  });
});
