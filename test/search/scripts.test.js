// The foldings that equate other ways of writing one name or code.
import { describe, expect, test } from 'vitest';
import { addon } from '../../dist/addon.js';
import { foldBits } from '../../dist/dictionary/codes.js';
import { built, KINDS, keysOf } from '../support/dictionaries.js';
import { referenceFold } from '../support/fold.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const pairsIn = (text) => text.split(/\s*[|\n]\s*/).map((pair) => pair.split(/ [=≠] /));

describe.each(KINDS)('%s', (kind) => {
  test.each([
    [
      'width',
      'ＫＬＭ　７ = KLM 7 | ｶﾞｽ = ガス | ㈱ = (株) | ﬁx² = fix2 | أمين = امين | جامعة = جامعه | یحیی = يحيى | حســـن = حسن | ﻻ = لا',
      'Ａ ≠ a | ガス ≠ カス | ガス ≠ がす | سؤال ≠ سوال',
    ],
    [
      'script',
      `Щука Жукова = Shchuka Zhukova | Ольга = Olga | Љубљана = Ljubljana | за́мок = zamok | Αθήνα = Athina
      Σούδα = Souda | Ναύπλιο = Navplio | Գյումրի = Gyumri | თბილისი = tbilisi | भारत = bharat | मुंबई = mumbai
      दिल्ली = dilli | चंदन = chandan | さっぽろ = sapporo | キョウト = kyouto | しゃしん = shashin | ファン = fan
      서울 = seoul | 한국 = hanguk | 울릉 = ulleung | حسن = hsn | حَسَن = حسن | ٢٠٢٤ = 2024 | שלם = shlm | 東京ガス = 東京gasu`,
      '東京 ≠ dongjing | Москва ≠ moskva | é ≠ e | ไทย ≠ thai',
    ],
    [
      'punctuation',
      '0A:1B:2C = 0A1B2C | +48 (12) 34 = 481234 | O’Neil & Co. = ONeilCo',
      'a-b ≠ A-B | é ≠ e | 12 ≠ 012',
    ],
    [
      'zeros',
      '00420 = 420 | 420.0 = 0420 | 420.00 = 420 | 000 = 0 | 0.0 = 0',
      '420 ≠ 42 | 4.05 ≠ 4.5 | 4.50 ≠ 4.5 | A07 ≠ A7 | 07 x ≠ 7 x | 7. ≠ 7',
    ],
  ])('%s', async (fold, same, different) => {
    for (const [pairs, found] of [
      [pairsIn(same), true],
      [pairsIn(different), undefined],
    ]) {
      const entries = pairs.map(([key], n) => ({ key: [`${n}`, key] }));
      const dictionary = await built(file(), entries, { kind, fold: [fold] });
      expect(dictionary.info.version).toBe(3);
      expect(pairs.filter(([, other], n) => dictionary.get([`${n}`, other]) !== found)).toEqual([]);
    }
  });
});

test("'width' is the engine's NFKC for every character that both know, alone and after another", () => {
  const chars = Array.from({ length: 0x20000 }, (_, code) => String.fromCodePoint(code));
  const known = chars.filter(
    (char) => /[^\p{Cn}\p{Cs}]/u.test(char) && addon.foldText(char, foldBits(['width'])) !== char,
  );
  expect(known.length).toBeGreaterThan(4000);
  const texts = known.flatMap((char) => [char, `ｶ${char}`, `ㄱ${char}`, `ا${char}\u0301`]);
  const wrong = texts.filter((text) => addon.foldText(text, foldBits(['width'])) !== referenceFold(text, ['width']));
  expect(wrong).toEqual([]);
});

test('a mention has the offsets of what was written', async () => {
  const keys = ['Olga Zhukova', 'AB12', '42', 'tawa', 'KLM'];
  const dictionary = await built(file(), keys, { fold: ['width', 'script', 'punctuation', 'zeros'] });
  const text = '🙂 «Ольга Жукова», (AB-12); № 0042, 1042, 42.0 — 東京タワーへ ＫＬＭ⑴。';
  const mentions = dictionary.extract(text, { boundaries: 'mixed' }).map(({ start, end }) => text.slice(start, end));
  expect(mentions).toEqual(['Ольга Жукова', 'AB-12', '0042', '42.0', 'タワー', 'ＫＬＭ']);
});

test('ranges fold their leading parts, and never their points', async () => {
  const entries = [
    { key: ['Зона-07', '1.5'], to: '10.0', value: 'low' },
    { key: ['007', '-3'], to: '0', value: 'cold' },
  ];
  const options = { ranges: 'number', fold: ['script', 'punctuation', 'zeros'], shards: 2 };
  const dictionary = await built(file(), entries, options);
  const points = [
    ['Zona 07', '2.5'],
    ['Zona07', '25'],
    ['7.0', '-2'],
    ['7', '2'],
  ];
  expect(dictionary.getMany(points)).toEqual(['low', undefined, 'cold', undefined]);
});

test('the longest key may grow elevenfold', async () => {
  const key = 'ﷺ'.repeat(21_845);
  const dictionary = await built(file(), [key], { fold: ['width', 'script'], link: true });
  expect([dictionary.has(key), keysOf(dictionary.similar(key)), keysOf(dictionary.link(key))]).toEqual([
    true,
    [key],
    [key],
  ]);
});

describe("under 'script', the ways of other scripts, such as leaving out vowels,", () => {
  const PEOPLE = [
    ['Muhammad Karimi', 'محمد كريمي'],
    ['Mahmoud Karimi', 'محمود كريمي'],
    ['Abdullah Al-Hassan', 'عبد الله الحسن'],
    ['Husayn Omar', 'حسين عمر'],
    ['Hasan Omar', 'حسن عمر'],
    ['Fatima Yousef', 'فاطمة يوسف'],
    ['William Jackson', 'Уильям Джексон'],
    ['David Brown', 'Ντέιβιντ Μπράουν'],
    ['Michael Smith', 'マイケル・スミス'],
    ['Shlomo Berkovich', 'שלמה ברקוביץ'],
  ];

  test.each([0, 1])('do not keep a name from its other spelling, %i', async (side) => {
    const keys = PEOPLE.map((names) => names[side]);
    const dictionary = await built(file(), keys, { fold: ['width', 'script'], link: true, shards: 2 });
    const queries = PEOPLE.map((names) => names[1 - side]);
    expect(queries.map((query) => dictionary.similar(query, { minScore: 0.7 })[0]?.key)).toEqual(keys);
    expect(queries.map((query) => dictionary.link(query)[0].key)).toEqual(keys);
    expect(dictionary.link(['طارق نصار', 'Tariq Nassar'][side], { minConfidence: 0.3 })).toEqual([]);
  });

  test('excuse nothing between two Latin names', async () => {
    const scores = [];
    for (const fold of [[], ['script']]) {
      const dictionary = await built(file(), ['Hasan Omar', 'Karim Nour'], { fold, wordIndex: true });
      scores.push(dictionary.similar('Hsn Amir'));
    }
    expect(scores[1]).toEqual(scores[0]);
  });
});
