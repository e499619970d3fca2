import { build } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { built, KINDS } from '../support/dictionaries.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { noiseOf, textOf } from './values.js';

const file = scratch();
const random = seeded(3);
const MEGABYTE = 1 << 20;
const keyed = (values) => values.map((value, n) => [`${n}`, value]);
const times = (length, make) => Array.from({ length }, (_, n) => make(n));

describe.each(KINDS)('%s', (kind) => {
  const bytesOf = async (values, compress) => (await build(file(), keyed(values), { kind, compress })).bytes;

  test('equal values are stored once, however far apart', async () => {
    const distinct = times(2000, (n) => noiseOf(random, 200 + (n % 200)));
    const values = times(4 * distinct.length, (n) => distinct[n % distinct.length]);
    const keysAlone = await bytesOf(
      values.map(() => 0),
      false,
    );
    expect(await bytesOf(values, true)).toBeLessThan(keysAlone + 2000 * 304 + 6 * values.length);
  });

  test('texts that are alike shrink, though none is repeated', async () => {
    const values = times(3000, (n) => `${textOf(random, 20)} ${n}`);
    expect(await bytesOf(values, true)).toBeLessThan(0.4 * (await bytesOf(values, false)));
  });

  test.each([
    ['no values', []],
    ['bare keys', times(500, () => true)],
    ['a few texts', ['tea', 'oak', 'a longer text']],
    ['noise', times(2000, () => noiseOf(random, 50))],
    ['much noise in one value', [noiseOf(random, 5 * MEGABYTE)]],
  ])('%s: the file does not grow', async (_, values) => {
    expect(await bytesOf(values, true)).toBeLessThanOrEqual(await bytesOf(values, false));
  });

  test('noise among texts is kept as it is', async () => {
    const texts = times(20_000, (n) => `${textOf(random, 8)} ${n}`);
    const noise = noiseOf(random, 100_000);
    // It has some bearing on the symbols, too.
    expect(await bytesOf([...texts, noise], true)).toBeLessThan(1.05 * (await bytesOf(texts, true)) + noise.length);
  });

  test('a large value is coded, shared, listed page by page, and expanded once for a batch', async () => {
    const text = 'the same old song '.repeat(MEGABYTE / 4);
    const keys = times(600, String);
    const dictionary = await built(file(), keyed([text, text, text]), { kind, compress: true });
    expect(dictionary.info.bytes).toBeLessThan(text.length / 10);
    expect(dictionary.get('1') === text).toBe(true);
    expect(Array.from(dictionary.entries(), ({ value }) => value === text)).toEqual([true, true, true]);
    // One copy for each would be more than an answer may hold.
    expect(dictionary.getMany(keys.map((key) => `${key % 3}`)).at(-1) === text).toBe(true);
  });
});
