import { describe, expect, test } from 'vitest';
import { built, KINDS, keysOf } from '../support/dictionaries.js';
import { referenceFold } from '../support/fold.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();

describe.each(KINDS)('%s', (kind) => {
  async function equates(fold, pairs) {
    const numbered = (side) => pairs.map((pair, n) => `${n} ${pair[side]}`);
    const dictionary = await built(file(), numbered(0), { kind, fold });
    const found = dictionary.getMany(numbered(1));
    return pairs.filter((_, n) => found[n]);
  }

  test.each([
    [
      ['case'],
      [
        ['Straße', 'STRASSE'],
        ['ẞ', 'ss'],
        ['ΟΔΟΣ', 'οδος'],
        ['ﬁ', 'FI'],
        ['É', 'e\u0301'],
        ['한', '\u1112\u1161\u11ab'],
      ],
      [
        ['é', 'e'],
        ['ı', 'i'],
      ],
    ],
    [
      ['accents'],
      [
        ['Łódź', 'Lodz'],
        ['Tromsø', 'Tromso'],
        ['Đà Nẵng', 'Da Nang'],
        ['Αθήνα', 'Αθηνα'],
        ['ёж', 'еж'],
        ['за́мок', 'замок'],
        ['שָׁלוֹם', 'שלום'],
        ['مُحَمَّد', 'محمد'],
        ['ı', 'i'],
      ],
      [
        ['A', 'a'],
        ['й', 'и'],
        ['ї', 'і'],
        ['ѓ', 'г'],
        ['कि', 'क'],
        ['क़', 'क'],
        ['ไม้', 'ไม'],
        ['が', 'か'],
        ['أ', 'ا'],
        ['≠', '='],
        ['ß', 'ss'],
      ],
    ],
    [
      ['case', 'accents'],
      [
        ['İSTANBUL', 'istanbul'],
        ['ЁЖ', 'еж'],
        ['Й', 'и\u0306'],
      ],
      [['Й', 'и']],
    ],
    [
      ['spacing'],
      [
        ['New York', 'New \t\r\n York'],
        ['a\u00a0b', 'a\u3000\u2003b'],
        ['O’Brien', "O'Brien"],
        ['Hawaiʻi', 'Hawai‘i'],
        ['„Tak”', '«Tak»'],
        ['"a"', '“a”'],
        ['1914–1918', '1914-1918'],
        ['a—b', 'a\u2011b'],
        ['−1', '-1'],
        ['é', 'e\u0301'],
      ],
      [
        ['a b', 'ab'],
        ['a', 'a '],
        ['a-b', 'a b'],
        ['a--b', 'a-b'],
        ["'", '"'],
        ['ー', '-'],
        ['A', 'a'],
      ],
    ],
    [
      [],
      [],
      [
        ['é', 'e\u0301'],
        ['A', 'a'],
      ],
    ],
  ])('%j equates what it should, and no more', async (fold, same, different) => {
    expect(await equates(fold, [...same, ...different])).toEqual(same);
  });

  test('get prefers the spelling asked for, then the best ranked', async () => {
    const entries = [
      ['rose', 1],
      ['ROSE', 5],
      ['Rose', 5],
      ['rosé', 2],
    ].map(([key, weight]) => ({ key, value: key, weight }));
    const dictionary = await built(file(), entries, { kind, fold: ['case', 'accents'] });
    const asked = ['rose', 'Rose', 'rosé', 'rOsE'];
    expect(dictionary.getMany(asked)).toEqual(['rose', 'Rose', 'rosé', 'ROSE']);
    expect(dictionary.size).toBe(4);
  });
});

test('every spelling keeps its own entry', async () => {
  const dictionary = await built(
    file(),
    [
      ['Łódź', 1],
      ['Lodz', 2],
    ],
    { fold: ['case', 'accents'] },
  );
  expect(dictionary.fuzzy('lodz')).toEqual([
    { key: 'Lodz', value: 2, weight: 0, distance: 0 },
    { key: 'Łódź', value: 1, weight: 0, distance: 0 },
  ]);
  expect(keysOf(dictionary.entries({ prefix: 'ŁO' }))).toEqual(['Lodz', 'Łódź']);
});

describe("the addon's tables agree with the engine's", () => {
  // The tables stay at Unicode 16, whatever the engine has.
  const ADDED_IN_17 =
    /[\u1acf-\u1aeb\ua7ce\ua7cf\ua7d2-\ua7d5\u{10efa}\u{10efb}\u{11b60}-\u{11b67}\u{16ea0}-\u{16ed3}\u{1e6e3}-\u{1e6f5}]/u;
  const known = [];
  for (let point = 0; point < 0x30000; point++) {
    const char = String.fromCodePoint(point);
    const active = /[\p{M}\p{Changes_When_Casemapped}]/u.test(char) || char.normalize('NFD') !== char;
    if (active && !ADDED_IN_17.test(char) && !/\p{Script=Cherokee}/u.test(char)) known.push(char);
  }

  /** Keys are listed in the order of their folded forms, so equal listings mean equal folding. */
  async function listsInReferenceOrder(keys) {
    const dictionary = await built(file(), keys, { fold: ['case'], suffixIndex: false });
    const rows = [...new Set(keys)].map((key) => ({ key, folded: Buffer.from(referenceFold(key, ['case'])) }));
    rows.sort((a, b) => a.folded.compare(b.folded) || Buffer.from(a.key).compare(Buffer.from(b.key)));
    expect(keysOf(dictionary.entries())).toEqual(keysOf(rows));
    expect(rows.filter(({ folded }) => !dictionary.has(folded))).toEqual([]);
  }

  test('on every character that folding touches', () => listsInReferenceOrder(known));

  test('on runs of letters and marks', () => {
    const random = seeded(3);
    const common = known.filter((char) => char < '\u2000');
    const marks = common.filter((char) => /\p{Mn}/u.test(char)).slice(0, 200);
    const pick = (from) => from[random(from.length)];
    return listsInReferenceOrder(
      Array.from({ length: 20_000 }, () => pick(common) + pick(marks) + pick(marks) + pick(common)),
    );
  });
});
