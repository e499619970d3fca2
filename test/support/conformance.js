import { isUtf8 } from 'node:buffer';
import { LookasideError, open } from 'lookaside';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { failure } from './errors.js';
import { Model } from './model.js';
import { misspell, seeded } from './random.js';

const SEARCHES = ['fuzzy', 'complete', 'longestPrefix', 'near', 'extract'];
const inByteOrder = (a, b) => Buffer.compare(Buffer.from(a.key), Buffer.from(b.key));

/**
 * The suite that every dictionary must pass, whatever its format and kind.
 *
 * `prepare` gives, or promises, `{ path, entries, fold?, options? }`. `entries` are `{ key, value, weight? }` as they
 * should come back when the file is opened with `options`.
 */
export function conforms(name, prepare) {
  describe(name, () => {
    let given;
    let dictionary;
    let model;
    const random = seeded(1);
    const someKeys = (count) => {
      const keys = given.entries.map(({ key }) => Buffer.from(key)).filter((key) => key.length < 80 && isUtf8(key));
      return Array.from({ length: count }, () => keys[random(keys.length)]?.toString() ?? 'none');
    };

    const reading = () => ({ keys: given.options?.keys, values: given.options?.values });

    beforeAll(async () => {
      given = await prepare();
      dictionary = open(given.path, reading());
      model = new Model(given.entries, given.fold);
    });
    afterAll(() => dictionary?.close());

    test('counts and lists its entries', () => {
      expect(dictionary.size).toBe(given.entries.length);
      const listed = [...dictionary.entries()];
      if (dictionary.info.kind === 'fst') expect(listed).toStrictEqual(model.entries());
      else expect(listed.sort(inByteOrder)).toStrictEqual(model.entries().sort(inByteOrder));
    });

    test('finds every key, singly and in a batch', () => {
      const keys = given.entries.map(({ key }) => key);
      const values = given.entries.map(({ value }) => value);
      expect(keys.map((key) => dictionary.get(key))).toStrictEqual(values);
      expect(dictionary.getMany(keys)).toStrictEqual(values);
      expect(dictionary.getMany(keys.map((key) => Buffer.from(key)))).toStrictEqual(values);
      expect(keys.filter((key) => !dictionary.has(key))).toEqual([]);
    });

    test('misses what it does not hold', () => {
      const keys = ['', '\0', ...someKeys(60).map((key) => misspell(key, random(3), random))];
      const expected = [...keys.map((key) => model.get(key)), undefined];
      keys.push('x'.repeat(1 << 20));
      expect(keys.map((key) => dictionary.get(key))).toStrictEqual(expected);
      expect(dictionary.getMany(keys)).toStrictEqual(expected);
      expect(keys.map((key) => dictionary.has(key))).toEqual(expected.map((value) => value !== undefined));
    });

    test('searches as brute force does, or says that it cannot', () => {
      if (dictionary.info.kind !== 'fst') {
        for (const search of SEARCHES) expect(() => dictionary[search]('a')).toThrow(failure('UNSUPPORTED', search));
        expect(() => [...dictionary.entries({ prefix: 'a' })]).toThrow(failure('UNSUPPORTED', "'fst'"));
        return;
      }
      const agree = (search, ...args) =>
        expect(dictionary[search](...args), `${search} ${JSON.stringify(args)}`).toStrictEqual(model[search](...args));
      for (const [round, key] of someKeys(given.entries.length > 3000 ? 3 : 12).entries()) {
        const maxEdits = round % 4;
        const start = [...key].slice(0, 1 + random(4)).join('');
        const limit = [1, 10, Number.POSITIVE_INFINITY][round % 3];
        agree('fuzzy', misspell(key, maxEdits, random), { maxEdits, limit });
        agree('complete', start, { limit });
        agree('complete', misspell(start, 1, random), { maxEdits: 1 });
        agree('longestPrefix', `${key}…`);
        agree('near', misspell(key, 1, random), { limit });
        agree('extract', `a ${misspell([...key].slice(0, 16).join(''), round % 2, random)}, b`, {
          maxEdits: round % 2,
        });
        for (const bounds of [{ prefix: start }, { gte: start, lt: key }]) {
          expect([...dictionary.entries(bounds)]).toStrictEqual(model.entries(bounds));
        }
      }
    });

    test('verifies, warms and describes itself', async () => {
      await dictionary.verify();
      await dictionary.warm();
      expect(dictionary.residency()).toBeGreaterThan(0);
      expect(dictionary.residency()).toBeLessThanOrEqual(1);
      expect(dictionary.info).toMatchObject({ fold: given.fold ?? [], bytes: expect.any(Number) });
    });

    test('opens by its handle, and closes alone', async () => {
      const other = open(structuredClone(dictionary.handle), reading());
      const listing = other.entries();
      const first = listing.next().value;
      other.close();
      other[Symbol.dispose]();
      const uses = [...SEARCHES, 'get', 'has', 'residency'].map((method) => () => other[method]('a'));
      uses.push(
        () => other.getMany([]),
        () => other.entries(),
        () => listing.next(),
      );
      uses.push(
        () => other.size,
        () => other.info,
        () => other.handle,
      );
      for (const use of uses) expect(use).toThrow(failure('CLOSED'));
      await expect(other.verify()).rejects.toBeInstanceOf(LookasideError);
      await expect(other.warm()).rejects.toEqual(failure('CLOSED'));
      expect(dictionary.entries().next().value).toStrictEqual(first);
    });
  });
}
