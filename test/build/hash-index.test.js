import { deepStrictEqual } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { build, LookasideError, merge, open } from 'lookaside';
import { buildFromFiles } from 'lookaside/files';
import { expect, onTestFinished, test } from 'vitest';
import { lookaside } from '../cli/run.js';
import { openDamaged, SECTIONS } from '../support/damage.js';
import { built } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { misspell, seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const urlOf = (n) => `https://shop${n % 3}.example.org/products/${(n * 2654435761) % 1e9}/reviews?page=${n % 2}`;
const SHAPES = [String, urlOf, (n) => `${'aA'[n % 2]}${'é'.repeat((n >> 1) % 90)}`, (n) => `${'x'.repeat(1500)}${n}`];

function opened(path) {
  const dictionary = open(path);
  onTestFinished(() => dictionary.close());
  return dictionary;
}

/** A copy whose index has a type that no release knows, so that it is read as by a release that knows no index. */
function withIndexUnknown(path) {
  const bytes = readFileSync(path);
  for (let row = 64; row < 512; row += 32) if (bytes[row] === SECTIONS.hashIndex) bytes[row] = 200;
  bytes.writeUInt32LE(crc32(bytes.fill(0, 12, 16).subarray(0, 512)), 12);
  const copy = file();
  writeFileSync(copy, bytes);
  return opened(copy);
}

test('no answer depends on it, nor on whether the reader knows it', async () => {
  const settings = fc.record({
    fold: fc.constantFrom([], ['case', 'accents'], ['width', 'punctuation', 'zeros']),
    duplicates: fc.constantFrom('last', 'collect'),
    compress: fc.boolean(),
    shards: fc.constantFrom(1, 1, 3),
    memoryBytes: fc.constantFrom(1 << 17, 1 << 26),
  });
  const valueAt = fc.constantFrom(
    () => true,
    (n) => n % 9,
    (n) => `${n % 40}`.repeat(n % 300),
  );
  const shape = fc.constantFrom(...SHAPES);
  const count = fc.constantFrom(0, 1, 17, 400);
  const check = async (options, valueFor, textOf, length, inParts) => {
    const random = seeded(length);
    const keyOf = (text, n) => (inParts ? [`${n % 4}`, text] : text);
    const entries = Array.from({ length }, (_, n) => [keyOf(textOf(n), n), valueFor(n)]);
    // One wrong character, at any place, must be noticed whether or not the record holds that place itself.
    const keys = entries.flatMap((_, n) =>
      [textOf(n), textOf(n).toUpperCase(), misspell(textOf(n), 1, random), textOf(n).slice(1)].map((text) =>
        keyOf(text, n),
      ),
    );
    const answersOf = (dictionary) => ({
      many: dictionary.getMany(keys),
      each: keys.map((key) => dictionary.get(key)),
      entries: [...dictionary.entries()],
      searches: keys.slice(0, 8).map((key) => [dictionary.fuzzy(key), dictionary.complete(key)]),
    });
    const path = file();
    const expected = answersOf(await built(file(), entries, { ...options, hashIndex: false }));
    const indexed = await built(path, entries, { ...options, hashIndex: true });
    expect(indexed.info.hashIndex).toBe(true);
    deepStrictEqual(answersOf(indexed), expected);
    if (options.shards === 1) deepStrictEqual(answersOf(withIndexUnknown(path)), expected);
  };
  await fc.assert(fc.asyncProperty(settings, valueAt, shape, count, fc.boolean(), check), { seed: 3, numRuns: 30 });
});

test('a key that differs only in what its record borrows is not found', async () => {
  // With one bucket, a tag alone lets through one in twenty of these.
  const keyOf = (start, n, end) => `${start}/products/${n}/reviews/${end}`;
  const entries = Array.from({ length: 12 }, (_, n) => [keyOf(1000, n, 1000), n]);
  const others = Array.from({ length: 2000 }, (_, n) => [keyOf(1001 + n, n % 12, 1000), keyOf(1000, n % 12, 1001 + n)]);
  const dictionary = await built(file(), entries);
  expect(new Set(dictionary.getMany(others.flat()))).toEqual(new Set([undefined]));
});

test('it is there by default, except for bare keys and under compress', async () => {
  const has = async (entries, options) => (await built(file(), entries, options)).info.hashIndex;
  expect(await has(['a', ['b', 1]])).toBe(true);
  expect(await has([['b', 1]], { hashIndex: false })).toBeUndefined();
  expect(await has([['b', 1]], { compress: true })).toBeUndefined();
  expect(await has(['a', 'B'], { fold: ['case'] })).toBeUndefined();
  expect(await has([['1', 1]], { hashIndex: true, kind: 'hash' })).toBeUndefined();
  expect(await has([['1', 1]], { hashIndex: true, ranges: 'number' })).toBeUndefined();
  await expect(build(file(), [], { hashIndex: 1 })).rejects.toThrow(TypeError);
});

test('merge, buildFromFiles and the commands take the option', async () => {
  const table = file('table.csv');
  writeFileSync(table, 'id,name\n1,Ada\n');
  const paths = Array.from({ length: 6 }, () => file());
  await lookaside(['build', table, '-o', paths[0]]);
  await lookaside(['build', table, '-o', paths[1], '--no-hash-index']);
  await lookaside(['merge', paths[1], '-o', paths[2], '--compress', '--hash-index']);
  await lookaside(['merge', paths[0], '-o', paths[3], '--compress']);
  await merge(paths[4], [paths[1]]);
  await buildFromFiles(paths[5], [table], { hashIndex: false });
  expect(paths.map((path) => 'hashIndex' in opened(path).info)).toEqual([true, false, true, false, true, false]);
  expect((await lookaside(['info', paths[0]])).out).toContain('hash index  yes');
});

test('long keys are not stored whole, and the bytes do not depend on the budget or the order', async () => {
  const entries = Array.from({ length: 10_000 }, (_, n) => [urlOf(n), n]);
  const paths = [file(), file()];
  const indexed = await build(paths[0], entries);
  const plain = await build(file(), entries, { hashIndex: false });
  expect((indexed.bytes - plain.bytes) / entries.length).toBeLessThan(urlOf(1).length / 2);
  await build(paths[1], entries.toReversed(), { memoryBytes: 1 << 18 });
  expect(readFileSync(paths[1]).equals(readFileSync(paths[0]))).toBe(true);
});

test('any damage is at worst an error, and verify finds it', async () => {
  const random = seeded(7);
  const keys = Array.from({ length: 500 }, (_, n) => SHAPES[n % 2](n));
  const path = file();
  await build(
    path,
    keys.map((key, n) => [key, n]),
  );
  for (let round = 0; round < 40; round++) {
    const dictionary = openDamaged(path, file(), round % 2 ? SECTIONS.records : SECTIONS.hashIndex, (section) => {
      if (round < 4) section.fill(round < 2 ? 0 : 0xff);
      else for (let blows = 1 + random(300); blows > 0; blows--) section[random(section.length)] ^= 1 + random(255);
    });
    for (const asked of [keys, ...keys.slice(0, 100).map((key) => [key])]) {
      try {
        dictionary.getMany(asked);
      } catch (error) {
        expect(error).toBeInstanceOf(LookasideError);
      }
    }
    await expect(dictionary.verify()).rejects.toThrow(failure('CORRUPT'));
  }
});
