import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { build, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { parseTagged, stringifyTagged } from '../../dist/values/tagged-json.js';
import { built, KINDS } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { runScript } from '../support/process.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const numbered = (values) => values.map((value, n) => [`${n}`, value]);
const keysFor = (values) => values.map((_, n) => `${n}`);

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('\ud800', `\ufeff${'x'.repeat(70)}`, 'é'.repeat(300)),
);
const name = fc.oneof(
  text,
  fc.constantFrom('__proto__', '__keys__', 'constructor', 'toJSON', 'hasOwnProperty', '$date', '$object', '0'),
);
const { anyValue } = fc.letrec((tie) => ({
  anyValue: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, fc.double(), fc.integer(), fc.integer({ min: -300, max: 300 }), fc.boolean(), fc.constant(null)),
    fc.oneof(
      fc.bigInt(),
      fc.bigInt(-(2n ** 64n), 2n ** 64n),
      fc.date({ noInvalidDate: true }),
      fc.uint8Array(),
      fc.float32Array(),
    ),
    fc.array(tie('anyValue'), { maxLength: 5 }),
    fc.dictionary(name, tie('anyValue'), { maxKeys: 5, noNullPrototype: true }),
  ),
}));

function expectSame(actual, expected) {
  // Vitest's own comparison trips over fields named `constructor`.
  expect(isDeepStrictEqual(actual, expected), stringifyTagged([actual, expected]).slice(0, 2000)).toBe(true);
}

describe.each(KINDS)('%s', (kind) => {
  test('any value comes back equal', async () => {
    const property = fc.asyncProperty(
      fc.array(anyValue, { maxLength: 300, size: 'max' }),
      fc.boolean(),
      async (values, collect) => {
        await build(file(kind), numbered(values), { kind, duplicates: collect ? 'collect' : 'error' });
        const dictionary = open(file(kind));
        const batch = dictionary.getMany(keysFor(values));
        for (const [n, value] of values.entries())
          expectSame([batch[n], dictionary.get(`${n}`)], collect ? [[value], [value]] : [value, value]);
        dictionary.close();
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 40 });
  });

  test('no value is mistaken for a miss, or changed by later lookups or by closing', async () => {
    const large = new Uint8Array(20e6).map((_, n) => n);
    const values = [
      0,
      '',
      false,
      null,
      new Uint8Array(0),
      large,
      2n ** 53n + 1n,
      new Date(-1),
      { a: Uint8Array.of(1) },
      'é'.repeat(2e6),
    ];
    const dictionary = await built(file(), numbered(values), { kind, memoryBytes: 1 << 20 });
    const single = keysFor(values).map((key) => dictionary.get(key));
    const batch = dictionary.getMany(keysFor(values));
    dictionary.getMany(keysFor(values).reverse());
    dictionary.close();
    expect(isDeepStrictEqual([single, batch], [values, values])).toBe(true);
  });

  test('records of any size are found, however they crowd a bucket', async () => {
    const random = seeded(9);
    const values = Array.from({ length: 3000 }, (_, n) => `${n}`.padEnd(random(40) === 0 ? random(200_000) : 1, '.'));
    const dictionary = await built(file(), numbered(values), { kind });
    expect(dictionary.getMany([...keysFor(values), 'none'])).toEqual([...values, undefined]);
  });
});

test('tagged JSON loses nothing', () => {
  fc.assert(
    fc.property(anyValue, (value) => expectSame(parseTagged(stringifyTagged(value)), value)),
    { seed: 6, numRuns: 2000 },
  );
  expect(() => parseTagged('{"$bigint":"1.5"}')).toThrow(SyntaxError);
});

test('a value from another realm comes back as its like in this one', async () => {
  const value = runInNewContext('({ bytes: [Uint8Array.of(1, 2)], date: new Date(5), plain: { a: 1 } })');
  const dictionary = await built(file(), numbered([value, value.bytes, value.bytes[0], value.date, value.plain]));
  const expected = { bytes: [Uint8Array.of(1, 2)], date: new Date(5), plain: { a: 1 } };
  expectSame(dictionary.getMany(['0', '1', '2', '3', '4']), [
    expected,
    expected.bytes,
    expected.bytes[0],
    expected.date,
    expected.plain,
  ]);
});

test('a field named __proto__ stays an own field', async () => {
  const value = JSON.parse('{"__proto__":{"polluted":true},"b":1}');
  const dictionary = await built(file(), [['k', value]]);
  expect(Object.entries(dictionary.get('k'))).toEqual([
    ['__proto__', { polluted: true }],
    ['b', 1],
  ]);
  expect(Object.getPrototypeOf(dictionary.get('k'))).toBe(Object.prototype);
  expect(dictionary.info.fields).toEqual(['__proto__', 'b']);
});

test.each([500, 5000])('%i shapes, in two files, never cross over', async (count) => {
  const shaped = (tag) =>
    Array.from({ length: count }, (_, n) => ({ [`${tag}${n}`]: n, rest: n % 2 ? tag : { [`${tag}${n % 7}`]: [n] } }));
  const sets = [shaped('a'), shaped('b')];
  // Each entry comes twice, so identical repeats must look it even once the shapes have run out.
  const twice = (values) => [...numbered(values), ...numbered(values).reverse()];
  const dictionaries = [await built(file(), twice(sets[0])), await built(file(), twice(sets[1]), { kind: 'hash' })];
  const random = seeded(count);
  for (let i = 0; i < 3000; i++) {
    const [side, n] = [random(2), random(count)];
    expect(dictionaries[side].get(`${n}`)).toEqual(sets[side][n]);
  }
});

test('objects are read where code cannot be made from strings', async () => {
  const path = file();
  const values = [{ 'a b': 1, c: 'x' }, { d: [`\ufeff${'x'.repeat(70)}`] }];
  await build(path, numbered(values));
  const source =
    "import { open } from 'lookaside'; console.log(JSON.stringify(open(process.argv[1]).getMany(['0', '1'])))";
  const env = {
    ...process.env,
    NODE_OPTIONS: '--disallow-code-generation-from-strings',
  };
  expect(runScript(source, [path], { env })).toEqual(values);
});

test('a value that would not come back equal is refused with its row and place', async () => {
  const cycle = {};
  cycle.self = cycle;
  const refused = [
    [undefined, /value is undefined/],
    [new Map(), /value is an instance of Map/],
    [{ a: [0, new (class Point {})()] }, /value\.a\[1\] is an instance of Point/],
    [Object.create({ __proto__: null, inherited: 1 }), /value is an instance of a class/],
    [{ f() {} }, /value\.f is a function/],
    [Symbol('s'), /is a symbol/],
    [new Date(Number.NaN), /invalid Date/],
    [new Uint16Array(1), /Uint16Array/],
    [new Array(2), /hole/],
    [cycle, /contains itself/],
  ];
  for (const [value, message] of refused) {
    const error = await build(file(), [['a', 1], { key: 'b', value }]).catch((thrown) => thrown);
    expect(error).toEqual(failure('BAD_INPUT', message));
    expect(error.message).toMatch(/\.dict: row 2: /);
  }
});

test('values have stated limits', async () => {
  const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 0);
  expect((await built(file(), [['k', nested(1000)]])).get('k')).toEqual(nested(1000));
  await expect(build(file(), [['k', nested(1001)]])).rejects.toEqual(failure('LIMIT', 'nested'));
  await expect(build(file(), [['k', new Uint8Array(2 ** 28 + 1)]])).rejects.toEqual(failure('LIMIT', '256 MiB'));
});
