import fc from 'fast-check';
import { groupSort } from 'lookaside/jobs';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { byBytes, check, collect, counting, groupsOf, PADDING, TINY, textKey } from './model.js';

const pairs = fc.array(fc.tuple(textKey, fc.integer({ min: -9, max: 9 })), { maxLength: 120, size: 'max' });

/** Sorts numbers, with enough padding on the way to make them spill. */
const sorted = (given) =>
  groupSort(
    given.map(([key, number]) => [key, { number, PADDING }]),
    TINY,
  ).mapValues(({ number }) => number);

const mix = (a, b) => (a * 31 + b + 10) % 1009;
const perGroup = (given, f) => groupsOf(given).flatMap(([key, values]) => f(values, key).map((each) => [key, each]));
const scanOf = (values) => [...counting(values.length + 1, (count) => values.slice(0, count).reduce(mix, 1))];

async function* firstTwo(values, key) {
  let count = 0;
  for await (const value of values) {
    yield key + value;
    if (++count === 2) return;
  }
}

/** Each operation, and what it does to one group. `as` makes a callback synchronous or asynchronous. */
const operations = {
  foldLeftByKey: [(s, as) => s.foldLeftByKey(1, as(mix)), (values) => [values.reduce(mix, 1)]],
  reduceLeftByKey: [(s, as) => s.reduceLeftByKey(as(mix)), (values) => [values.reduce(mix)]],
  scanLeftByKey: [(s, as) => s.scanLeftByKey(1, as(mix)), scanOf],
  mapValues: [(s, as) => s.mapValues(as((v, key) => v + key.length)), (all, key) => all.map((v) => v + key.length)],
  flatMapValues: [
    (s, as) => s.flatMapValues(as((v) => (v > 0 ? [v, -v] : []))),
    (values) => values.flatMap((v) => (v > 0 ? [v, -v] : [])),
  ],
  filter: [
    (s, as) => s.filter(as(([key, v]) => v > key.length)),
    (values, key) => values.filter((v) => v > key.length),
  ],
  'mapStreamByKey, reading all': [
    (s) => s.mapStreamByKey(async (v) => (await collect(v)).reverse()),
    (v) => v.reverse(),
  ],
  'mapStreamByKey, reading some': [
    (s, as) => s.mapStreamByKey(as(firstTwo)).mapValues((text) => text.length),
    (values, key) => values.slice(0, 2).map((value) => (key + value).length),
  ],
  'mapStreamByKey, reading none': [(s, as) => s.mapStreamByKey(as((_, key) => [key.length])), (_, key) => [key.length]],
};
const wrapper = fc.constantFrom(
  (f) => f,
  (f) =>
    async (...args) =>
      f(...args),
);

describe('equals the model', () => {
  test.each(Object.entries(operations))('%s', async (_, [run, model]) => {
    await check(
      fc.asyncProperty(pairs, wrapper, async (given, as) => {
        expect(await collect(run(sorted(given), as))).toEqual(perGroup(given, model));
      }),
      15,
    );
  });

  test('any chain', async () => {
    const chain = fc.array(fc.constantFrom(...Object.values(operations)), { minLength: 2, maxLength: 4 });
    await check(
      fc.asyncProperty(pairs, chain, wrapper, async (given, links, as) => {
        const actual = links.reduce((so, [run]) => run(so, as), sorted(given));
        expect(await collect(actual)).toEqual(links.reduce((so, [, model]) => perGroup(so, model), given));
      }),
    );
  });

  test.each(['inner', 'left', 'right', 'full'])('mergeJoin, %s', async (how) => {
    await check(
      fc.asyncProperty(pairs, pairs, async (left, right) => {
        const side = (given, key, optional) => {
          const values = given.filter((pair) => pair[0] === key).map((pair) => pair[1]);
          return values.length === 0 && [optional, 'full'].includes(how) ? [undefined] : values;
        };
        const expected = perGroup([...left, ...right], (_, key) =>
          side(left, key, 'right').flatMap((a) => side(right, key, 'left').map((b) => [a, b])),
        );
        expect(await collect(sorted(left).mergeJoin(sorted(right), { how }))).toEqual(expected);
      }),
      15,
    );
  });

  test('mergeUnion, without an order', async () => {
    await check(
      fc.asyncProperty(pairs, pairs, async (left, right) => {
        const expected = perGroup([...left, ...right], (values) => values);
        expect(await collect(sorted(left).mergeUnion(sorted(right)))).toEqual(expected);
      }),
      15,
    );
  });

  test('mergeUnion, of three sides that each have their own orderBy', async () => {
    await check(
      fc.asyncProperty(fc.tuple(pairs, pairs, pairs), async (given) => {
        const sides = given.map((side, i) => side.map(([key, at]) => [key, { [`at${i}`]: at, PADDING }]));
        const [a, b, c] = sides.map((side, i) => groupSort(side, { ...TINY, orderBy: (value) => value[`at${i}`] }));
        const at = ([, value]) => Object.values(value)[0];
        const even = (pair) => at(pair) % 2 === 0;
        const expected = [...sides[0].filter(even), ...sides[1].filter(even), ...sides[2]];
        expected.sort((x, y) => byBytes(x[0], y[0]) || at(x) - at(y));
        expect(await collect(a.mergeUnion(b).filter(even).mergeUnion(c))).toEqual(expected);
      }),
      15,
    );
  });
});

test('a key as text and as bytes is one key', async () => {
  const bytes = new Uint8Array([0xc3, 0xa9]);
  const mixed = () => groupSort(counting(4, (i) => [i % 2 ? bytes : 'é', i]));
  expect(await collect(mixed().reduceLeftByKey((a, b) => a + b))).toEqual([['é', 6]]);
  expect(await collect(groupSort([[bytes, 'x']]).mergeJoin(mixed()))).toHaveLength(4);
});

test('mergeJoin reads a spilled group again for each left value, and the next group afresh', async () => {
  const right = ['a', 'b', 'c'].flatMap((key) => [
    ...counting(key === 'b' ? 2 : 5000, (i) => [key, { i, key, PADDING }]),
  ]);
  const left = [...'aabcc'].map((key, i) => [key, i]);
  const expected = left.flatMap(([key, i]) => right.filter((r) => r[0] === key).map((r) => [key, [i, r[1]]]));
  const rows = await collect(groupSort(left).mergeJoin(groupSort(right, TINY)));
  expect(JSON.stringify(rows) === JSON.stringify(expected)).toBe(true);
});

describe('start', () => {
  const given = [...'aab'].map((key, i) => [key, i]);
  class Tally {
    seen = [];
    add(value) {
      this.seen.push(value);
      return this;
    }
  }

  test.each([
    [() => [], (all, value) => Object.assign(all, { [all.length]: value })],
    [() => ({ sum: 0 }), (all, value) => Object.assign(all, { sum: all.sum + value })],
    [() => new Set(), (all, value) => all.add(value)],
    [() => new Map([['all', []]]), (all, value) => all.get('all').push(value) && all],
    [() => new Float64Array(3), (all, value) => all.fill(1, value, value + 1)],
    [() => Buffer.alloc(3), (all, value) => all.fill(1, value, value + 1)],
    [() => new Date(0), (all, value) => all.setTime(+all + value + 1) && all],
    [() => new Tally(), (all, value) => all.add(value)],
  ])('is copied for each key (%#)', async (make, add) => {
    const start = make();
    const folded = await collect(groupSort(given).foldLeftByKey(start, add));
    expect(folded).toStrictEqual(perGroup(given, (values) => [values.reduce(add, make())]));
    expect(start).toStrictEqual(make());
  });

  test('an accumulator that changes in place is seen as it was at each step', async () => {
    const scanned = groupSort(given).scanLeftByKey(new Tally(), (all, value) => all.add(value));
    const seen = await collect(scanned.mapValues((all) => all.seen.join()));
    expect(seen.map(([, text]) => text)).toEqual(['', '0', '0,1', '', '2']);
  });
});

describe('callbacks', () => {
  const given = [...'aab'].map((key, i) => [key, i]);

  test('may give endless values, and are closed by a break', async () => {
    let closed = 0;
    async function* endless() {
      try {
        for (;;) yield 1;
      } finally {
        closed += await 1;
      }
    }
    for await (const _ of groupSort(given).mapStreamByKey(endless).flatMapValues(endless)) break;
    expect(closed).toBe(2);
  });

  test('that give no iterable are told so', async () => {
    await expect(collect(groupSort(given).flatMapValues(() => 'text'))).rejects.toThrow(
      /flatMapValues must be an iter/,
    );
  });

  test('cannot read a group after it has passed', async () => {
    const [[, values]] = await collect(groupSort(given).mapStreamByKey((kept) => [kept]));
    await expect(collect(values)).rejects.toEqual(failure('CLOSED', "The values of 'a' are gone"));
  });

  test('cannot hide the failure of an earlier stage', async () => {
    const failing = groupSort(given).mapValues((value) => value === 0 || Promise.reject(new Error('broken')));
    const hiding = failing.mapStreamByKey((values) => collect(values).catch(() => []));
    await expect(collect(hiding)).rejects.toThrow('broken');
  });
});
