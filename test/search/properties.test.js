import fc from 'fast-check';
import { build, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { FOLDS } from '../support/fold.js';
import { Model, settle } from '../support/model.js';
import { misspell, seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const RUNS = Number(process.env.LOOKASIDE_TEST_RUNS ?? 100);

// Small alphabets make near misses, ties and shared endings common.
const ALPHABETS = [
  [...'ab'],
  [...'abc -'],
  [...'a\0é東🙂\uff21 '],
  [...'aAßsSé łL', 'e\u0301', 'E\u0323\u0301'],
  [...'ОоеёЁиййіΣσςά', 'и\u0306'],
  [...'かがか゛한글कि ', 'か\u3099', '\u1112\u1161\u11ab'],
  [...`aB  \t\n\u00a0\u2003\u3000'’ʼ"“-–`],
  [...'Go3 \n上海タワーไทม', 'ม\u0e49', 'ก\u0e34'],
  [...'0007.- a'],
  [...'жЖzhщь-οουύα '],
  [...'きしゃっkiya-Ａﬁﾀ ', 'ﾀﾞ'],
  [...'कतबिा्ंka '],
  [...'اأﻻلیيةهـla ', 'ل\u064e'],
];

const text = (alphabet, minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...alphabet), minLength, maxLength, size: 'max' });
const limit = fc.constantFrom(undefined, 0, 1, 2, 5, 40, Number.POSITIVE_INFINITY);
const maxEdits = fc.oneof(fc.constantFrom(undefined, 'auto', 1, 2), fc.integer({ min: 0, max: 8 }));
const weight = fc.oneof(fc.nat(3), fc.maxSafeNat());

const settings = fc.record({
  fold: fc.subarray(FOLDS),
  suffixIndex: fc.boolean(),
  shards: fc.constantFrom(1, 1, 3),
  duplicates: fc.constantFrom('first', 'last', 'collect'),
  memoryBytes: fc.constant(1),
});

function entriesOf(key, maxLength = 120) {
  const list = (entry) => fc.array(fc.record(entry), { maxLength, size: 'max' });
  return fc.oneof(list({ key }), list({ key, value: fc.nat() }), list({ key, value: fc.string(), weight }));
}

/** Checks `compare(dictionary, model, query, options)` on dictionaries of `scenario`'s entries. */
async function check(scenario, options, compare, numRuns = RUNS) {
  const property = fc.asyncProperty(
    scenario,
    fc.array(options, { minLength: 4, maxLength: 4 }),
    async (given, optionSets) => {
      const { entries, queries, keys, ...rest } = given;
      const path = file(`${rest.settings.kind}-${rest.settings.shards}`);
      await build(path, entries, rest.settings);
      const dictionary = open(path, { keys });
      try {
        const model = new Model(settle(entries, rest.settings.duplicates), rest.settings.fold);
        for (const [i, query] of queries.entries()) compare(dictionary, model, query, optionSets[i % 4]);
      } finally {
        dictionary.close();
      }
    },
  );
  await fc.assert(property, { seed: 20, numRuns });
}

const agree = (method) => (dictionary, model, query, options) =>
  expect(dictionary[method](query, options)).toStrictEqual(model[method](query, options));

const mixedScripts = ({ queryLength = 8, keyCount = 120, options = settings } = {}) =>
  fc.constantFrom(...ALPHABETS).chain((alphabet) =>
    fc.record({
      entries: entriesOf(text(alphabet, 0, 7), keyCount),
      queries: fc.array(text(alphabet, 0, queryLength), { minLength: 8, maxLength: 8 }),
      settings: options,
    }),
  );

/** Keys and queries that are all a few edits from one long text. */
const longKeys = fc.tuple(fc.constantFrom(...ALPHABETS), fc.nat(), settings).chain(([alphabet, seed, options]) =>
  text(alphabet, 55, 140).map((base) => {
    const random = seeded(seed);
    const variants = (length) => Array.from({ length }, () => misspell(base, random(6), random, alphabet));
    return { entries: variants(12).map((key) => ({ key })), queries: variants(4), settings: options };
  }),
);

/** Keys that end all along one text, some where a search for prefixes first stops reading it. */
const longPrefixes = fc.tuple(fc.constantFrom(...ALPHABETS), settings).chain(([alphabet, options]) =>
  fc.tuple(text(alphabet, 700, 700), fc.array(fc.nat(600), { minLength: 6, maxLength: 6 })).map(([base, cuts]) => {
    const start = (length) => [...base].slice(0, length).join('');
    const entries = [...cuts.slice(3), 40 + (cuts[0] % 90)].map((cut) => ({ key: start(cut) }));
    const queries = [base, base.normalize('NFD'), ...cuts.map((cut) => `${start(cut)}${base}`)];
    return { entries, queries, settings: options };
  }),
);

const bytes = fc
  .array(fc.constantFrom(0x61, 0xc3, 0xa9, 0xe6, 0x9d, 0xf0, 0x9f, 0xed, 0xff), { maxLength: 7 })
  .map((list) => Uint8Array.from(list));
const strayBytes = fc.record({
  entries: entriesOf(bytes),
  queries: fc.array(bytes, { minLength: 8, maxLength: 8 }),
  settings: settings.map((options) => ({ ...options, fold: [] })),
  keys: fc.constant('bytes'),
});

const fuzzyOptions = fc.record({
  maxEdits,
  limit,
  exactPrefix: fc.constantFrom(undefined, 0, 0, 1, 3),
  transpositions: fc.boolean(),
});

describe('every query equals brute force', () => {
  test.each(['fst', 'hash'])('get and getMany, %s', (kind) =>
    check(
      mixedScripts({ queryLength: 3, keyCount: 600, options: settings.map((options) => ({ ...options, kind })) }),
      fc.nat(),
      (dictionary, model, key) => {
        const keys = [key, key.toUpperCase(), key.normalize('NFD')];
        const expected = keys.map((each) => model.get(each));
        expect(keys.map((each) => dictionary.get(each))).toStrictEqual(expected);
        expect(dictionary.getMany(keys)).toStrictEqual(expected);
        expect(dictionary.size).toBe(model.rows.length);
      },
    ),
  );

  test('entries', () =>
    check(
      mixedScripts({ queryLength: 4, keyCount: 600 }),
      fc.subarray(['prefix', 'gte', 'lt']),
      (dictionary, model, query, names) => {
        const chars = [...query];
        const all = {
          prefix: chars.slice(0, 1).join(''),
          gte: chars.slice(0, 3).join(''),
          lt: chars.reverse().join(''),
        };
        const bounds = Object.fromEntries(names.map((name) => [name, all[name]]));
        expect([...dictionary.entries(bounds)]).toStrictEqual(model.entries(bounds));
      },
    ));

  test('fuzzy', () => check(mixedScripts(), fuzzyOptions, agree('fuzzy'), 3 * RUNS));
  test('fuzzy, beyond 64 characters', () => check(longKeys, fuzzyOptions, agree('fuzzy')));
  test('fuzzy, with stray bytes', () => check(strayBytes, fuzzyOptions, agree('fuzzy')));
  test('complete', () =>
    check(mixedScripts({ queryLength: 5, keyCount: 600 }), fc.record({ maxEdits, limit }), agree('complete')));
  test('complete, beyond 64 characters', () => check(longKeys, fc.record({ maxEdits, limit }), agree('complete')));
  test('longestPrefix', () => check(mixedScripts(), fc.nat(), agree('longestPrefix')));
  test('longestPrefix, with stray bytes', () => check(strayBytes, fc.nat(), agree('longestPrefix')));
  test.each(['longestPrefix', 'near'])('%s, in a long text', (method) =>
    check(longPrefixes, fc.constant(undefined), agree(method), RUNS / 2),
  );
  test('near', () =>
    check(mixedScripts(), fc.record({ minPrefix: fc.constantFrom(undefined, 0, 2, 4), limit }), agree('near')));
  test('extract', () =>
    check(
      mixedScripts({ queryLength: 16, keyCount: 25 }),
      fc.record({ maxEdits, boundaries: fc.constantFrom(undefined, 'mixed', 'none') }),
      agree('extract'),
      2 * RUNS,
    ));
});
