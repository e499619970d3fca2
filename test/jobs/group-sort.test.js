import { mkdirSync, readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { groupSort } from 'lookaside/jobs';
import { describe, expect, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { byBytes, check, collect, counting, openFiles, PADDING, slowly, TINY, textKey } from './model.js';

const path = scratch();

const RANKS = { number: 0, bigint: 0, object: 1, string: 2 };

function byOrder(a, b) {
  const [left, right] = [[a].flat(), [b].flat()];
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    const [x, y] = [left[i], right[i]];
    const order = RANKS[typeof x] - RANKS[typeof y] || (typeof x === 'string' ? byBytes(x, y) : (x > y) - (x < y));
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

const nearEdges = fc
  .tuple(fc.constantFrom(0n, 2n ** 53n, 2n ** 64n, 2n ** 200n, 2n ** 1024n), fc.bigInt(-300n, 300n), fc.boolean())
  .map(([edge, step, negative]) => (negative ? step - edge : step + edge));
const part = fc.oneof(
  fc.double({ noNaN: true }),
  fc.constantFrom(0, -0, 1, Infinity, -Infinity),
  nearEdges,
  nearEdges.map(Number),
  textKey,
  fc.date({ noInvalidDate: true }),
);

describe('order', () => {
  test('equals a stable sort by key bytes, and gives each key back as it came', async () => {
    const key = fc.oneof(
      textKey,
      textKey.map((text) => new TextEncoder().encode(text)),
      fc.uint8Array({ maxLength: 2 }),
    );
    await check(
      fc.asyncProperty(fc.array(key, { maxLength: 400, size: 'max' }), fc.boolean(), async (keys, async) => {
        const pairs = keys.map((each, row) => [each, row + PADDING]);
        const sorted = await collect(groupSort(async ? slowly(pairs) : pairs, TINY));
        expect(sorted).toStrictEqual(pairs.toSorted((a, b) => byBytes(a[0], b[0])));
      }),
    );
  });

  test('orders values by numbers, bigints, strings, dates and arrays of them', async () => {
    const pair = fc.tuple(fc.constantFrom('', 'k', 'k\0'), fc.oneof(part, fc.array(part, { maxLength: 3 })));
    await check(
      fc.asyncProperty(fc.array(pair, { maxLength: 300, size: 'max' }), async (given) => {
        const pairs = given.map(([key], row) => [key, { row, PADDING }]);
        const orderBy = ({ row }) => given[row][1];
        const expected = pairs.toSorted((a, b) => byBytes(a[0], b[0]) || byOrder(orderBy(a[1]), orderBy(b[1])));
        expect(await collect(groupSort(pairs, { ...TINY, orderBy }))).toEqual(expected);
      }),
      60,
    );
  });
});

test('every kind of value comes back equal', async () => {
  const values = [
    ...[0, -0, -1, 2 ** 31, 0.1, NaN, 2n ** 53n + 1n, 2n ** 80n, true, false, null, new Date(0)],
    ...['', 'é', '\ufeffa', '\ud800', 'x'.repeat(3 << 20), new Uint8Array(0), new Uint8Array([0, 255])],
    ...[[], [1, undefined], { bytes: new Uint8Array([1]) }, JSON.parse('{"__proto__":1}')],
    ...counting(5000, (i) => ({ [`field${i}`]: i })),
    ...counting(40, (length) => 'abcdefghijklmnopqrstuvwxyz0123456789éé'.slice(0, length)),
  ];
  const pairs = values.map((value) => ['\ufeffk', value]);
  expect(await collect(groupSort(pairs, TINY))).toEqual(pairs);
});

test('takes a stream, and a source that fills one array again and again', async () => {
  const pair = [];
  const reused = counting(3, (i) => Object.assign(pair, [`k${2 - i}`, i]));
  const sorted = [2, 1, 0].map((value, i) => [`k${i}`, value]);
  expect(await collect(groupSort(reused))).toEqual(sorted);
  expect(await collect(groupSort(Readable.from(sorted.toReversed())))).toEqual(sorted);
});

test('answers overlapping calls of next in order', async () => {
  const pairs = [...counting(3000, (i) => ['k', i + PADDING])];
  const iterator = groupSort(pairs, TINY)[Symbol.asyncIterator]();
  const results = await Promise.all(counting(3002, () => iterator.next()));
  expect(results.map(({ value }) => value)).toEqual([...pairs, undefined, undefined]);
});

describe('bad input', () => {
  test.each([
    ['k', 'BAD_INPUT', "row 2: 'k' is no pair"],
    [[7, 1], 'BAD_INPUT', 'row 2: the key is 7'],
    [['\ud800', 1], 'BAD_INPUT', /row 2: .* half a surrogate pair/],
    [['k'.repeat(65_536), 1], 'LIMIT', 'row 2: the key has 65536 bytes'],
    [['k', undefined], 'BAD_INPUT', 'row 2: the value is undefined'],
    [['k', new Map()], 'BAD_INPUT', 'row 2: value is an instance of Map'],
  ])('names its row (%#)', async (item, code, message) => {
    await expect(collect(groupSort([['k', 1], item]))).rejects.toEqual(failure(code, message));
  });

  test.each([[undefined], [null], [NaN], [new Date(NaN)], [{}], [[[1]]]])('orderBy may not give %o', async (order) => {
    const sorted = groupSort([['k', 1]], { orderBy: () => order });
    await expect(collect(sorted)).rejects.toEqual(failure('BAD_INPUT', 'row 1: orderBy gave'));
  });

  test('wrong arguments throw at once', () => {
    expect(() => groupSort('text')).toThrow(TypeError);
    expect(() => groupSort([], { orderBy: 'time' })).toThrow(TypeError);
    expect(() => groupSort([], { memoryBytes: 0 })).toThrow(RangeError);
    expect(() => groupSort([]).mapValues()).toThrow(TypeError);
    expect(() => groupSort([]).mergeUnion([])).toThrow(TypeError);
    expect(() => groupSort([]).mergeJoin(groupSort([]), { how: 'semi' })).toThrow(RangeError);
  });

  test('a missing tmpDir is named before anything is read', async () => {
    await expect(collect(groupSort([], { tmpDir: path('no') }))).rejects.toEqual(failure('NOT_FOUND', path('no')));
  });

  test('a second pass is an error, not an empty result', async () => {
    const sorted = groupSort([['k', 1]]);
    await collect(sorted.mapValues(String));
    await expect(collect(sorted)).rejects.toEqual(failure('CLOSED', 'one pass'));
  });
});

describe('spills', () => {
  const tmpDir = path('spills');
  mkdirSync(tmpDir);
  const many = () => counting(5000, (i) => [`k${i % 7}`, PADDING]);
  const sorted = (pairs = many()) => groupSort(pairs, { ...TINY, tmpDir });
  const fail = () => {
    throw new Error('broken');
  };
  const breakOff = async (pairs) => {
    for await (const _ of pairs) return openFiles(tmpDir);
  };

  test.each([
    ['success', () => collect(sorted())],
    ['a break', async () => expect(await breakOff(sorted().mapValues(String))).toBeGreaterThan(0)],
    ['a break in a join', async () => expect(await breakOff(sorted().mergeJoin(sorted()))).toBeGreaterThan(2)],
    ['a break in a group', () => breakOff(sorted().mapStreamByKey((values) => values))],
    ['a join that needs no more of one side', () => collect(sorted([]).mergeJoin(sorted()))],
    ['a failing callback', () => expect(collect(sorted().filter(fail))).rejects.toThrow('broken')],
    [
      'a failing source',
      () =>
        expect(collect(sorted(counting(5000, (i) => (i < 4999 ? ['k', PADDING] : fail()))))).rejects.toThrow('broken'),
    ],
    ['a failing inner job', () => expect(collect(sorted(sorted().mapValues(() => fail)))).rejects.toThrow('function')],
  ])('are gone after %s', async (_, run) => {
    const before = openFiles(tmpDir);
    await run();
    expect(openFiles(tmpDir)).toBe(before);
    expect(readdirSync(tmpDir)).toEqual([]);
  });

  test('of an abandoned iterator go with it', async () => {
    const before = openFiles(tmpDir);
    await sorted().mergeUnion(sorted())[Symbol.asyncIterator]().next();
    expect(openFiles(tmpDir)).toBeGreaterThan(before);
    await vi.waitFor(() => {
      globalThis.gc();
      expect(openFiles(tmpDir)).toBe(before);
    }, 20_000);
  });
});
