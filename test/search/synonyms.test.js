import { readFileSync } from 'node:fs';
import { build, merge, open } from 'lookaside';
import { describe, expect, onTestFinished, test } from 'vitest';
import { folder, lookaside, parseLines, start } from '../cli/run.js';
import { built, keysOf } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';

const { path, file } = folder();

const FIRMS = [
  'Osprey Pty Ltd',
  'Marlow s.r.o.',
  'Kestrel GmbH',
  'Dunlin LLC',
  'Corvid Limited Liability Company',
  'Alder National Engineering Corporation',
  'Pinfold Lake Pharmaceuticals Holdings Co., Ltd.',
];
const STREETS = [
  '52 Birch Avenue East',
  '52 Birch Avenue West',
  '9 North 14th Street',
  '9 North 15th Street',
  '3 Elm Lane Unit 8',
];
const PEOPLE = [
  'Robert Marlow',
  'Margaret Dunlin',
  'Ivan Petrovich Orlov',
  'Albert Finch',
  'Colin Osprey',
  'KESTREL ROWAN, Ines',
];
const WRITTEN = [
  'Günter Köhler',
  'Löwenbrück',
  'Gunnar Keller',
  'ＫＬＭ物産',
  'サクラ工業',
  'Ольга Жукова',
  'مؤسسة الأمل',
  'يحيى كمال',
];

describe.each([
  [
    ['companies'],
    FIRMS,
    `Osprey Proprietary Limited=0|Marlow spol. s r.o.=1|Kestrel G M B H=2|Dunlin Limited Liability Company=3|Corvid LLC=4
    Rowan Limited Liability Company|Rowan LLC|ALDER NATL ENGR CORP=5|PINFOLD LAKE PHARM HLDGS=6|LAKE PINFOLD=6`,
  ],
  [
    ['addresses'],
    STREETS,
    '52 Birch Ave E=0|52 Birch Av W=1|9 N 14 St=2|9 North Fifteenth St=3|9 North 16th Street|54 Birch Avenue East|8 Elm Lane Unit 3|Unit 8, 3 Elm Lane=4',
  ],
  [
    ['people'],
    PEOPLE,
    'Bob Marlow=0|Peggy Dunlin=1|Ivan Orlov=2|Al Finch=3|Alfred Finch|Colin Pascoe|Jane Marlow|Ines Kestrel=5',
  ],
  [[], WRITTEN, 'Guenter Koehler=0|Loewenbrueck=1|KLM物産=3|ｻｸﾗ工業=4|Olga Zhukova=5|مؤسسه الامل=6|یحیی کمـــال=7'],
])('linking to a table with the synonyms %j', (synonyms, keys, cases) => {
  test('finds the other spellings of its names, and no siblings', async () => {
    const rows = cases.split(/\s*[|\n]\s*/).map((row) => row.split('='));
    const table = file('table.jsonl', keys.map((name, id) => `${JSON.stringify({ name, id })}\n`).join(''));
    const input = file('rows.jsonl', rows.map(([query]) => `${JSON.stringify({ query })}\n`).join(''));
    const flags = [
      '--on',
      'query',
      '--match',
      'link',
      '--value',
      'id',
      ...synonyms.flatMap((name) => ['--synonyms', name]),
    ];
    const { out } = await lookaside(['enrich', input, '--dict', table, ...flags]);
    const found = parseLines(out).map((row) => [row.query, row.table ?? null]);
    expect(found).toEqual(rows.map(([query, id]) => [query, id === undefined ? null : Number(id)]));
  });
});

test.each([
  ['John Marlow', 'Joan Marlow'],
  ['Ivan Petrovich Orlov', 'Ivan Sergeevich Orlov'],
])('whether %s is %s is left in doubt', async (key, query) => {
  const dictionary = await built(path(), [key, 'Colin Osprey', 'Ines Rowan'], { link: true, synonyms: ['people'] });
  expect(dictionary.link(query)[0].confidence).toBeLessThan(0.8);
});

describe('similar', () => {
  test('counts a synonym as the same word, and prefers the very spelling', async () => {
    const keys = ['Saint Anne Street', 'St Anne St', 'Bob Finch', 'Robert Finch', 'ООО Ромашка'];
    const dictionary = await built(path(), keys, {
      wordIndex: true,
      fold: ['script'],
      synonyms: ['addresses', 'people', 'companies'],
    });
    const perfect = (query) => keysOf(dictionary.similar(query, { minScore: 1 }));
    expect(perfect('St Anne Street')).toEqual(keys.slice(0, 2));
    expect([perfect('Bob Finch'), perfect('Robert Finch')]).toEqual([keys.slice(2, 4), [keys[3], keys[2]]]);
    expect(perfect('Romashka LLC')).toEqual([keys[4]]);
  });

  test('finds a key that shares no letter with the query, among many that do', async () => {
    const keys = ['Peggy', ...Array.from({ length: 200 }, (_, n) => `Margaret ${n}`)];
    const dictionary = await built(path(), keys, { link: true, shards: 3, synonyms: [['MARGARET', 'Peggy']] });
    expect([dictionary.similar('margaret')[0].key, dictionary.link('margaret')[0].key]).toEqual(['Peggy', 'Peggy']);
  });

  test('puts the closest as written first among equal scores, which is no tie', async () => {
    const keys = ['F', 'F#', 'F*', 'Bath to Hull', 'Hull to Bath', 'Ferro Tab 8', 'Ferro Tab 8+'];
    const entries = keys.map((key, n) => ({ key, weight: n === 0 ? 9 : 0 }));
    const dictionary = await built(path('exact.dict'), entries, { wordIndex: true });
    expect(keys.map((key) => dictionary.similar(key, { limit: 1 })[0].key)).toEqual(keys);
    const flags = ['--on', 'k', '--match', 'similar', '--ties', 'miss'];
    const { err } = await lookaside(
      ['enrich', '--dict', path('exact.dict'), ...flags],
      `k\n${keys.join('\n')}\nFerro Tab 8!\n`,
    );
    expect(err).toContain('8 rows, 7 matched');
  });
});

test('a phrase never spans two parts of a key', async () => {
  const entries = [{ key: ['New', 'York'] }, { key: ['NY', 'Albany'] }];
  const dictionary = await built(path(), entries, { link: true, synonyms: [['ny', 'new york']] });
  const scoresOf = (query, key) => dictionary.link(query).find((match) => match.key[0] === key).scores;
  expect([scoresOf(['New York', 'Albany'], 'NY'), scoresOf(['NY', 'York'], 'New')[1]]).toEqual([[1, 1], 1]);
});

test('completeWords takes synonyms and typos', async () => {
  const keys = ['Rio de Janeiro', 'Osprey Ltd', 'Osprey Limited Liability Company', 'Stone Road', 'High St'];
  const dictionary = await built(path('words.dict'), keys, { wordIndex: true, synonyms: ['companies', 'addresses'] });
  expect(keysOf(dictionary.completeWords('llc osp'))).toEqual([keys[2]]);
  expect(keysOf(dictionary.completeWords('street'))).toEqual(['High St']);
  expect(dictionary.completeWords('janiero')).toEqual([]);
  expect(dictionary.completeWords('roi janier', { maxEdits: 'auto' })).toMatchObject([{ key: keys[0], distance: 2 }]);
  const { out } = await lookaside(['complete', path('words.dict'), 'janiero', '--words', '--max-edits', '1']);
  expect(out).toContain('Rio de Janeiro');
});

test('merge keeps the synonyms of all its inputs, unless it is told others', async () => {
  await build(path('a.dict'), ['red car'], { wordIndex: true, synonyms: [['car', 'auto']] });
  await build(path('b.dict'), ['big van'], { wordIndex: true, synonyms: [['big', 'large']], shards: 2 });
  const merged = async (options) => {
    const target = path();
    await merge(target, [path('a.dict'), path('b.dict')], options);
    const dictionary = open(target);
    onTestFinished(() => dictionary.close());
    return dictionary;
  };
  const found = (dictionary) => ['auto', 'large', 'lorry'].flatMap((word) => keysOf(dictionary.completeWords(word)));
  expect(found(await merged({ wordIndex: true }))).toEqual(['red car', 'big van']);
  expect(found(await merged({ wordIndex: true, synonyms: [['van', 'lorry']] }))).toEqual(['big van']);
  expect((await merged({ wordIndex: true, synonyms: [] })).info.version).toBe(1);
  expect((await merged({})).info.version).toBe(1);
});

test('the command takes lists by name, also from its bundle, and files', async () => {
  const own = file('own.txt', '\ufeff# colours\r\ngrey, gray ,\r\n\r\n');
  const args = ['build', file('keys.txt', 'Gray Ltd\n'), '-o', path('own.dict'), '--word-index', '--synonyms'];
  expect((await start([...args, `companies,${own}`]).ended).status).toBe(0);
  expect((await lookaside(['similar', path('own.dict'), 'grey limited', '--min-score', '1'])).out).toContain(
    'Gray Ltd',
  );
  expect((await lookaside([...args, 'company'])).err).toContain('Give companies, addresses, people, or a file');
});

test('wrong synonyms are refused', async () => {
  const attempt = (synonyms) => build(path(), ['a'], { wordIndex: true, synonyms });
  for (const wrong of ['companies', [7], [['a', 7]]]) await expect(attempt(wrong)).rejects.toThrow(TypeError);
  await expect(attempt(['ltd', 'limited'])).rejects.toThrow(/companies.*addresses.*people/);
  await expect(build(path(), ['a'], { synonyms: ['people'] })).rejects.toThrow(failure('UNSUPPORTED', /wordIndex/));
});

test.each(['companies', 'addresses', 'people'])('each line of the list %s is a group', (name) => {
  const lines = readFileSync(new URL(`../../src/synonyms/${name}.txt`, import.meta.url), 'utf8').split('\n');
  const groups = lines.filter((line) => /^[^#]/.test(line)).map((line) => line.split(', '));
  expect(groups.length).toBeGreaterThan(200);
  expect(groups.filter((group) => group.length < 2 || new Set(group).size < group.length)).toEqual([]);
});
