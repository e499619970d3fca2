import fc from 'fast-check';
import { build, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { FOLDS } from '../support/fold.js';
import { misspell, seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { WordModel } from '../support/word-model.js';

const file = scratch();
const RUNS = Number(process.env.LOOKASIDE_TEST_RUNS ?? 30);

// Small alphabets make shared grams, ties, initials and joined words common.
const ALPHABETS = [
  [...'ab  '],
  [...'abc12 (),  '],
  [...'aAßsSé łL[] ', 'e\u0301', 'E\u0323\u0301'],
  [...'ОоеёЁиййіΣσςά  ', 'и\u0306'],
  [...'かが한글上海𠮷a  ', 'か\u3099'],
  [...'किताब ไทย שָׁל🙂\0 '],
  [...`aB  \t\n\u00a0'’ʼ-–`],
  [...'007.- aＡ'],
  [...'жЖzhщь-οου  '],
  [...'жЖзщь-きゃاأل  '],
];

const limit = fc.constantFrom(undefined, 0, 1, 2, 33, 50, Number.POSITIVE_INFINITY);
const minScore = fc.oneof(fc.constantFrom(undefined, 0.7, 0.9, 1), fc.double({ min: 0, max: 1, noNaN: true }));
const maxEdits = fc.constantFrom(undefined, 'auto', 1, 2, 3);
const weight = fc.oneof(fc.constant(0), fc.nat(2), fc.maxSafeNat());
const settings = fc.record({
  fold: fc.subarray(FOLDS),
  shards: fc.constantFrom(1, 1, 3),
  memoryBytes: fc.constantFrom(1, undefined),
});

/** Checks `method` on dictionaries whose keys and queries are what `keyOf` makes of some text. */
async function check(method, options, keyOf = (text) => text, mostGroups = 0) {
  const scenario = fc.constantFrom(...ALPHABETS).chain((alphabet) => {
    const key = keyOf(fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 14, size: 'max' }));
    const phrase = fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 4 });
    const list = (entry) =>
      fc.uniqueArray(fc.record(entry), { selector: ({ key }) => JSON.stringify(key), maxLength: 90, size: 'max' });
    return fc.record({
      entries: fc.oneof(list({ key, value: fc.constant(true) }), list({ key, value: fc.nat(), weight })),
      queries: fc.array(fc.tuple(key, options), { minLength: 6, maxLength: 6 }),
      settings,
      synonyms: fc.array(fc.array(phrase, { minLength: 2, maxLength: 3 }), { maxLength: mostGroups }),
    });
  });
  const property = fc.asyncProperty(scenario, async ({ entries, queries, settings, synonyms }) => {
    // What `similar` makes of a Latin text and one in another script is tested by examples.
    const mixes = [/[a-zＡ]/i, /[\u0370-\ud7ff]/].every((letter) =>
      letter.test([...entries.map(({ key }) => key), ...queries.map(([query]) => query)].join()),
    );
    fc.pre(!(method === 'similar' && settings.fold.includes('script') && mixes));
    const path = file(`shards-${settings.shards}`);
    await build(path, entries, { ...settings, synonyms, wordIndex: true });
    const dictionary = open(path);
    try {
      const model = new WordModel(entries, settings.fold, synonyms);
      const known = entries.slice(0, 3).map(({ key }, i) => [key, queries[i][1]]);
      for (const [query, given] of [...queries, ...known]) {
        expect(dictionary[method](query, given)).toStrictEqual(model[method](query, given));
      }
    } finally {
      dictionary.close();
    }
  });
  await fc.assert(property, { seed: 12, numRuns: RUNS });
}

const inTwoParts = (text) => fc.tuple(fc.constantFrom('', 'a', 'A', 'a b', 'a\0', 'é'), text);

describe.each([
  ['similar', fc.record({ limit, minScore })],
  ['completeWords', fc.record({ limit, maxEdits })],
])('%s equals a scan', (method, options) => {
  test('in any script, with any folding and any shards', () => check(method, options));
  test('among the keys that have the leading parts', () => check(method, options, inTwoParts));
});

test('completeWords equals a scan with synonyms', () =>
  check('completeWords', fc.record({ limit, maxEdits }), undefined, 4));

describe('with several blocks of keys, and lists of every form', () => {
  const random = seeded(5);
  const syllables = [...'bdklmnrst'].flatMap((consonant) => [...'aeiou'].map((vowel) => consonant + vowel));
  const makeWord = () => Array.from({ length: 1 + random(3) }, () => syllables[random(1 + random(45))]).join('');
  const vocabulary = ['ltd', 'of', 'the', ...Array.from({ length: 3000 }, makeWord), '東京', '7', '1999', 'xyzzy'];
  const pick = () => vocabulary[random(1 + random(1 + random(vocabulary.length)))];
  const names = [
    ...new Set(Array.from({ length: 60_000 }, () => Array.from({ length: 1 + random(4) }, pick).join(' '))),
  ];
  const typed = (name) =>
    name
      .split(' ')
      .reverse()
      .slice(0, 3)
      .join(' ')
      .slice(0, 1 + random(name.length));

  test.each([
    ['one part', (name) => name, { shards: 2, memoryBytes: 1 << 16 }],
    ['two parts', (name, n) => [n % 3 === 0 ? 'x' : 'y', name], {}],
  ])('keys of %s', async (name, keyOf, options) => {
    const entries = names.map((text, n) => ({ key: keyOf(text, n), value: n, weight: random(50) }));
    const dictionary = await built(file(name), entries, { ...options, wordIndex: true });
    const model = new WordModel(entries);
    const texts = ['ltd', 'of the ltd', 'ba', ...names.slice(0, 9).map((text) => misspell(text, 2, random))];
    for (const [n, text] of texts.entries()) {
      const given = [{}, { limit: 100 }, { minScore: 0.8 }][n % 3];
      expect(dictionary.similar(keyOf(text, n), given)).toStrictEqual(model.similar(keyOf(text, n), given));
    }
    for (const [n, text] of ['b', 'ltd b', 'ltd of t', 'the xyzzy b', ...names.slice(0, 20).map(typed)].entries()) {
      const given = { limit: n % 2 === 0 ? 10 : 300, maxEdits: n % 11 === 3 ? 1 : 0 };
      expect(dictionary.completeWords(keyOf(text, n), given)).toStrictEqual(model.completeWords(keyOf(text, n), given));
    }
  });
});

test('long words and long texts equal a scan', async () => {
  const random = seeded(8);
  const word = (length) => Array.from({ length }, () => 'abcdefghijklmnopqrstuvwxyzé'[random(27)]).join('');
  const texts = [63, 64, 65, 300].flatMap((size) => [
    word(size),
    Array.from({ length: size }, () => word(6)).join(' '),
  ]);
  const entries = texts.flatMap((text) => [text, misspell(text, 2, random)]).map((key) => ({ key, value: true }));
  const dictionary = await built(file('long'), entries, { wordIndex: true });
  const model = new WordModel(entries);
  for (const text of texts) expect(dictionary.similar(text)).toStrictEqual(model.similar(text));
});
