import { build, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { built, KINDS, keysOf } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const ZEROS = ['', '\0', 'k', 'k\0', 'k\0k'];

describe.each(KINDS)('%s', (kind) => {
  test('the empty key and zero bytes are keys like any other', async () => {
    const dictionary = await built(
      file(),
      ZEROS.map((key, n) => [key, n]),
      { kind },
    );
    expect(ZEROS.map((key) => dictionary.get(key))).toEqual([0, 1, 2, 3, 4]);
    expect(dictionary.getMany([...ZEROS, '\0\0', new Uint8Array(0)])).toEqual([0, 1, 2, 3, 4, undefined, 0]);
    expect(keysOf(dictionary.entries()).sort()).toEqual(ZEROS);
  });

  test('half a surrogate pair is refused, and never finds U+FFFD', async () => {
    await expect(build(file(), ['a', 'b\ud83d'], { kind })).rejects.toEqual(failure('BAD_INPUT', /row 2.*surrogate/));
    const dictionary = await built(file(), ['\ufffd', '🙂', Uint8Array.of(0xff), Uint8Array.of(0xed, 0xa0, 0xbd)], {
      kind,
    });
    expect(['\ud83d', '\ufffd'].map((key) => dictionary.get(key))).toEqual([undefined, true]);
    expect(dictionary.has('\ud83d')).toBe(false);
    expect(dictionary.getMany(['\ud83d', '\ude42', '\ufffd'])).toEqual([undefined, undefined, true]);
  });

  test('a key may have 65,535 bytes, and no more', async () => {
    const keys = [1010, 1016, 1020, 1023, 1024, 1025, 65_535].flatMap((bytes) => [
      'x'.repeat(bytes),
      `${'x'.repeat(bytes - 4)}🙂`,
    ]);
    const dictionary = await built(
      file(),
      keys.map((key, n) => [key, n]),
      { kind, memoryBytes: 1 },
    );
    expect(keys.map((key) => dictionary.get(key))).toEqual(keys.map((_, n) => n));
    await expect(build(file(), ['é'.repeat(32_768)], { kind })).rejects.toEqual(failure('LIMIT', /row 1.*65536 bytes/));
  });

  test("a key that is not UTF-8 needs keys: 'bytes'", async () => {
    const path = file();
    const key = Uint8Array.of(0x61, 0xff);
    const dictionary = await built(
      path,
      [
        [key, 1],
        ['\ufeffa', 2],
      ],
      { kind },
    );
    expect(dictionary.get(key)).toBe(1);
    expect(() => [...dictionary.entries()]).toThrow(failure('UNSUPPORTED', "keys: 'bytes'"));
    const asBytes = open(path, { keys: 'bytes' });
    expect(keysOf(asBytes.entries()).sort(Buffer.compare)).toStrictEqual([key, Uint8Array.of(0xef, 0xbb, 0xbf, 0x61)]);
    asBytes.close();
  });
});

test('searches see the empty key and zero bytes', async () => {
  const dictionary = await built(file(), ZEROS.toReversed());
  expect(keysOf(dictionary.entries())).toEqual(ZEROS);
  expect(keysOf(dictionary.complete(''))).toEqual(ZEROS);
  expect(keysOf(dictionary.fuzzy('', { maxEdits: 3 }))).toEqual(ZEROS);
  expect(dictionary.longestPrefix('x').key).toBe('');
});

test('in a search, half a surrogate pair is one character that matches nothing', async () => {
  const dictionary = await built(file(), ['a\ufffd', Uint8Array.of(0x61, 0xff)], { keys: 'bytes' });
  expect(dictionary.fuzzy('a\ud83d', { maxEdits: 1 }).map(({ distance }) => distance)).toEqual([1, 1]);
  expect(dictionary.fuzzy('a\ud83d', { maxEdits: 1, exactPrefix: 2 })).toEqual([]);
  expect(dictionary.complete('a\ud83d')).toEqual([]);
  expect(dictionary.longestPrefix('a\ud83d')).toBeUndefined();
  expect(dictionary.near('a\ud83d', { minPrefix: 2 })).toEqual([]);
  expect(dictionary.extract('a\ud83d')).toEqual([]);
  expect([...dictionary.entries({ prefix: 'a\ud83d' })]).toEqual([]);
});

test.each([[['🙂', '\uff21']], [['\uff21', '🙂']]])(
  'key order is byte order across spills, given %j',
  async ([first, last]) => {
    const filler = Array.from({ length: 5000 }, (_, n) => `${n}`);
    const dictionary = await built(file(), [first, ...filler, last], { memoryBytes: 1 });
    expect(keysOf(dictionary.entries({ gte: 'a' }))).toEqual(['\uff21', '🙂']);
  },
);

test('a state may have an edge for every byte', async () => {
  const entries = Array.from({ length: 256 * 256 }, (_, n) => [Uint8Array.of(n >> 8, n), n]);
  const dictionary = await built(file(), entries, { keys: 'bytes' });
  expect(dictionary.getMany(entries.map(([key]) => key))).toEqual(entries.map(([, n]) => n));
  expect(dictionary.fuzzy('ab', { maxEdits: 1, limit: Number.POSITIVE_INFINITY })).toHaveLength(2 * 255 + 2);
});

test('one key that is not ASCII, anywhere in a batch, shifts no other', async () => {
  const plain = Array.from({ length: 40 }, (_, n) => `k${n}`);
  const odd = ['é', '東', '🙂', '🙂🙂🙂', Buffer.from('b')];
  const dictionary = await built(
    file(),
    [...plain, ...odd].map((key) => [key, `${key}`]),
    { kind: 'hash' },
  );
  for (const key of [...odd, '\ud83d']) {
    for (let at = 0; at <= plain.length; at++) {
      const keys = plain.toSpliced(at, 0, key);
      expect(dictionary.getMany(keys)).toEqual(keys.map((each) => (each === '\ud83d' ? undefined : `${each}`)));
    }
  }
});
