import fc from 'fast-check';
import { build, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { FOLDS } from '../support/fold.js';
import { scratch } from '../support/scratch.js';
import { PartsModel } from './parts-model.js';

const file = scratch();
const RUNS = Number(process.env.LOOKASIDE_TEST_RUNS ?? 30);

// What parts are joined with, and what other programs join with.
const SEPARATORS = [[...'a\0\x01\x02'], [...'ab\t,|\x1f'], [...'sSß \n🙂'], [...'007.-жｚh']];
// What folding would join across two parts.
const MARKS = [[...'eEé\0\u0301'], [...'\u1112\u1161\u11ab한\x01']];

const text = (alphabet, maxLength) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength, size: 'max' });
const limit = fc.constantFrom(undefined, 1, 3, Number.POSITIVE_INFINITY);
const maxEdits = fc.constantFrom(undefined, 'auto', 0, 1, 2, 3);

function scenarios(kind, queryLength, alphabets) {
  return fc.tuple(fc.constantFrom(...alphabets), fc.constantFrom(1, 1, 2)).chain(([alphabet, count]) => {
    const leading = fc.array(text(alphabet, 2), { minLength: count, maxLength: count });
    return fc.array(leading, { minLength: 4, maxLength: 4 }).chain((some) => {
      const keyOf = (lead, length) => fc.tuple(lead, text(alphabet, length)).map(([parts, last]) => [...parts, last]);
      const key = keyOf(fc.constantFrom(...some), 6);
      const list = (entry) => fc.array(fc.record(entry), { minLength: 1, maxLength: 80, size: 'max' });
      const query = keyOf(fc.oneof({ arbitrary: fc.constantFrom(...some), weight: 4 }, leading), queryLength);
      return fc.record({
        entries: fc.oneof(list({ key }), list({ key, value: fc.nat(), weight: fc.nat(3) })),
        queries: fc.array(query, { minLength: 8, maxLength: 8 }),
        settings: fc.record({
          kind: fc.constant(kind),
          fold: fc.subarray(FOLDS),
          suffixIndex: fc.boolean(),
          shards: fc.constantFrom(1, 1, 3),
          duplicates: fc.constantFrom('first', 'last', 'collect'),
          memoryBytes: fc.constant(1),
        }),
      });
    });
  });
}

function check(options, compare, { kind = 'fst', queryLength = 6, alphabets = [...SEPARATORS, ...MARKS] } = {}) {
  const property = fc.asyncProperty(scenarios(kind, queryLength, alphabets), options, async (scenario, chosen) => {
    const { entries, queries, settings } = scenario;
    const path = file(`${kind}-${settings.shards}`);
    await build(path, entries, settings);
    const dictionary = open(path);
    try {
      compare(dictionary, new PartsModel(entries, settings), queries, chosen);
    } finally {
      dictionary.close();
    }
  });
  return fc.assert(property, { seed: 14, numRuns: RUNS });
}

const agree = (method) => (dictionary, model, queries, options) => {
  for (const query of queries) {
    expect(dictionary[method](query, options)).toStrictEqual(model.search(method, query, options));
  }
};

describe('with keys of several parts, every query equals brute force', () => {
  test.each(['fst', 'hash'])('get and getMany, %s', (kind) =>
    check(
      fc.nat(),
      (dictionary, model, queries) => {
        const stored = model.all.slice(0, 12).map(({ key }) => key);
        // The same characters, cut in other places.
        const recut = stored.map((key) => [key[0] + key[1], ...key.slice(2), '']);
        const keys = [...queries, ...stored, ...recut, ...stored.map((key) => key.map((part) => part.toUpperCase()))];
        const expected = keys.map((key) => model.get(key));
        expect(keys.map((key) => dictionary.get(key))).toStrictEqual(expected);
        expect(dictionary.getMany(keys)).toStrictEqual(expected);
        expect(dictionary.getMany(keys.slice(0, 3))).toStrictEqual(expected.slice(0, 3));
        expect(new Set(dictionary.entries())).toStrictEqual(new Set(model.all));
      },
      { kind, queryLength: 2 },
    ),
  );

  test('entries', () =>
    check(
      fc.subarray(['prefix', 'gte', 'lt']),
      (dictionary, model, queries, names) => {
        for (const first of [0, 2, 4]) {
          const bounds = Object.fromEntries(names.map((name, i) => [name, queries[first + i]]));
          expect([...dictionary.entries(bounds)]).toStrictEqual(model.entries(bounds));
        }
      },
      { queryLength: 1 },
    ));

  test('fuzzy', () => check(fc.record({ maxEdits, limit, exactPrefix: fc.constantFrom(0, 0, 1, 9) }), agree('fuzzy')));
  test('complete', () => check(fc.record({ maxEdits, limit }), agree('complete'), { queryLength: 3 }));
  test('longestPrefix', () => check(fc.nat(), agree('longestPrefix')));
  test('near', () => check(fc.record({ minPrefix: fc.constantFrom(undefined, 0, 2), limit }), agree('near')));
  test('extract', () =>
    check(fc.record({ maxEdits, boundaries: fc.constantFrom('word', 'none') }), agree('extract'), {
      queryLength: 9,
      alphabets: SEPARATORS,
    }));
});
