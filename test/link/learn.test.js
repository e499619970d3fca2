import { expect, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { dirtied, numbered, people } from './people.js';

const fresh = scratch();
const make = (entries, options) => built(fresh(), entries, options);
const everyone = people(2200);
const register = everyone.slice(0, 1500);
const strangers = dirtied(everyone.slice(1500));
const members = dirtied(register.slice(0, 400));

/** The F1 of the matches among `members` and `others`, and the share of the sure ones that are right. */
function judge(dictionary, model, known, others) {
  const found = [...known, ...others].flatMap((row, n) =>
    dictionary
      .link(row, { model, limit: 1, minConfidence: 0.5 })
      .map(({ value, confidence }) => ({ right: n < known.length && value === n, confidence })),
  );
  const right = (some) => some.filter((each) => each.right).length;
  const sure = found.filter(({ confidence }) => confidence >= 0.9);
  return { f1: (2 * right(found)) / (found.length + known.length), precision: right(sure) / sure.length };
}

test.each([
  ['half', members, strangers.slice(0, 400)],
  ['one in eleven', members.slice(0, 70), strangers],
])('learns the share of rows with a match where it is %s', async (_, known, others) => {
  const dictionary = await make(numbered(register), { link: true });
  const model = dictionary.learn([...known, ...others]);
  const { f1, precision } = judge(dictionary, model, known, others);
  expect(model.matchRate).toBeCloseTo(known.length / (known.length + others.length), 1);
  expect(f1).toBeGreaterThan(0.93);
  expect(precision).toBeGreaterThan(0.98);
});

test('finds next to nothing where no row has a match', async () => {
  expect((await make(numbered(register), { link: true })).learn(strangers).matchRate).toBeLessThan(0.02);
});

test('learns which columns to ignore', async () => {
  const random = seeded(3);
  // The street is always another, and a fifth column is always empty.
  const moved = (row) => [...row.with(3, everyone[random(2200)][3]), ''];
  const [known, others] = [members.map(moved), strangers.slice(0, 400).map(moved)];
  const dictionary = await make(numbered(register.map((key) => [...key, 'x'])), { link: true });
  const model = dictionary.learn([...known, ...others]);
  expect(model.influence[3]).toBeLessThan(0.05);
  expect(model.influence[4]).toBe(0);
  expect(judge(dictionary, model, known, others).f1).toBeGreaterThan(
    judge(dictionary, 'none', known, others).f1 + 0.03,
  );
});

test('is not misled by a register in which some come twice', async () => {
  const twice = register.filter((_, n) => n % 5 === 0);
  const dictionary = await make(numbered([...register, ...twice, ...dirtied(twice, 9)]), { link: true });
  const model = dictionary.learn([...members, ...strangers.slice(0, 400)]);
  const once = members.filter((row, n) => n % 5 > 0 && dictionary.link(row, { model })[0].confidence >= 0.5);
  expect(once.length).toBeGreaterThan(0.9 * 320);
});

test('gives plain JSON that depends only on which keys there are', async () => {
  const dictionary = await make(numbered(register), { link: true });
  const rows = [...members.slice(0, 100), ...strangers.slice(0, 100)];
  const model = dictionary.learn(rows);
  expect(JSON.parse(JSON.stringify(model))).toStrictEqual(model);
  expect(dictionary.learn([...rows.toSorted(), ...rows].values())).toStrictEqual(model);
  // Learning weighs a list as the addon does.
  const total = (row) => dictionary.link(row, { model }).reduce((sum, { confidence }) => sum + confidence, 0);
  expect(model.matchRate).toBe(rows.filter((row) => total(row) > 0.5).length / 200);
});

test('keeps the starting weights for a handful of rows', async () => {
  const dictionary = await make(numbered(register), { link: true });
  const model = dictionary.learn(members.slice(0, 5));
  expect(dictionary.link(members[9], { model })).toEqual(dictionary.link(members[9]));
});
