import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { build, LookasideError, merge, open } from 'lookaside';
import { expect, onTestFinished, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();

test('of the ranges that hold a point, the one that starts latest wins, then the one that ends earliest', async () => {
  const entries = [
    ['10.0.0.0/8', 'wide'],
    ['10.0.0.0/24', 'narrow'],
    { key: '10.0.0.200', to: '10.0.1.9', value: 'across' },
    ['10.9.9.9/16', 'with host bits'],
    { key: '11.0.0.0/24', to: '11.0.1.0/24', value: 'two blocks' },
  ];
  const dictionary = await built(file(), entries, { ranges: 'ip' });
  const points = ['9.255.255.255', '10.0.0.0', '10.0.0.200', '10.0.1.10', '10.9.0.0', '11.0.1.255', '11.0.2.0'];
  const expected = [undefined, 'narrow', 'across', 'wide', 'with host bits', 'two blocks', undefined];
  expect(dictionary.getMany(points)).toEqual(expected);
  expect(dictionary.info).toMatchObject({ version: 2, keyParts: 1, ranges: 'ip' });
});

test('a table of IPv6 as integers may start at 0', async () => {
  const entries = [
    { key: '0', to: '281470681743359', value: 'before IPv4' },
    { key: '281470681743360', to: '281470698520575', value: 'the first /8' },
  ];
  const dictionary = await built(file(), entries, { ranges: 'ip' });
  expect(dictionary.getMany(['::1', '0.1.2.3', '1.0.0.0'])).toEqual(['before IPv4', 'the first /8', undefined]);
});

test.each([
  ['2024-02-28', '2024-02-28T23:59:59.999999999Z', '2024-02-29'],
  ['2024-02-28+02:00', '2024-02-28T21:59:59.9Z', '2024-02-28T22:00Z'],
  ['2024-02', '2024-02-29T23:59Z', '2024-03-01'],
  ['2024', '2024-12-31T23:59Z', '2025-01-01'],
  ['2024-02-28T00:00', '2024-02-28', '2024-02-28T00:00:00.000000001'],
  [new Date('2024-02-28'), '2024-02-28', new Date('2024-02-28T00:00:00.001Z')],
])('a range that ends with %s holds %s, and not %s', async (to, last, next) => {
  const dictionary = await built(file(), [{ key: '2024-01-01', to }], { ranges: 'date' });
  expect(dictionary.getMany([last, next])).toEqual([true, undefined]);
});

test('an end that is null or empty is none', async () => {
  const entries = [{ key: 1, to: null, value: 'a' }, { key: 2, to: '', value: 'b' }, { key: 3 }, { key: 4n }];
  const dictionary = await built(file(), entries, { ranges: 'number' });
  expect(dictionary.getMany([0, 1.5, 2.5, 3.5, Infinity])).toEqual([undefined, 'a', 'b', true, true]);
  expect([...dictionary.entries()].filter((entry) => 'to' in entry)).toEqual([]);
});

test('without ranges, a field named `to` is none of our business', async () => {
  const dictionary = await built(file(), [{ key: 'letter', to: ['Ada'], value: 1 }]);
  expect([...dictionary.entries()]).toStrictEqual([{ key: 'letter', value: 1, weight: 0 }]);
});

test('two spellings of a range are duplicates', async () => {
  const twice = (value) => [['10.0.0.0/8', 1], { key: 167772160, to: '10.255.255.255', value }];
  expect((await built(file(), twice(1), { ranges: 'ip' })).size).toBe(1);
  await expect(build(file(), twice(2), { ranges: 'ip' })).rejects.toEqual(
    failure('DUPLICATE_KEY', "the range 167772160 to '10.255.255.255' is in row 1 and again in row 2"),
  );
});

test.each([
  ['ip', { key: '10.0.0.0/33' }, "the key '10.0.0.0/33' is no address"],
  ['ip', { key: '10.0.0.0', to: 'x' }, "the end 'x' is no address"],
  ['ip', { key: '10.0.0.1', to: '10.0.0.0' }, "the end '10.0.0.0' lies before the start '10.0.0.1'"],
  ['number', { key: '1\x002' }, "the key '1\\x002' is no number"],
  ['number', { key: 2n, to: 1.5 }, 'the end 1.5 lies before the start 2n'],
  ['number', { key: 1, to: {} }, 'its end is {}'],
  ['number', { key: null }, 'the key is null'],
  ['date', { key: '03/04/2024' }, "the key '03/04/2024' is no date, or could be more than one"],
  ['date', { key: '2024-01-02', to: '2024-01-01' }, "the end '2024-01-01' lies before"],
])('a build of %s ranges refuses %o, and names its row', async (ranges, entry, message) => {
  const path = file();
  const good = { key: 2024 };
  await expect(build(path, [good, entry, good], { ranges })).rejects.toEqual(failure('BAD_INPUT', `row 2: ${message}`));
  expect(existsSync(path)).toBe(false);
});

test('what has no meaning for ranges is refused', async () => {
  const dictionary = await built(file(), [[['EUR', '2024-01-01'], 1]], { ranges: 'date' });
  const key = ['EUR', '2024'];
  for (const search of ['fuzzy', 'complete', 'longestPrefix', 'near', 'extract', 'similar', 'completeWords']) {
    expect(() => dictionary[search](key)).toThrow(
      failure('UNSUPPORTED', `holds ranges, so it cannot answer ${search}`),
    );
  }
  expect(() => dictionary.entries({ prefix: key })).toThrow(failure('UNSUPPORTED', 'holds ranges'));
  for (const wrong of ['2024', ['EUR', null], [new Date(), '2024']])
    expect(() => dictionary.get(wrong)).toThrow(TypeError);
  for (const options of [{ kind: 'sparkey' }, { wordIndex: true }]) {
    await expect(build(file(), [], { ranges: 'ip', ...options })).rejects.toEqual(failure('UNSUPPORTED', 'ranges'));
  }
  await expect(build(file(), [], { ranges: 'time' })).rejects.toThrow(RangeError);
});

test('merge keeps the sort of ranges, and makes ranges of plain keys only when asked', async () => {
  const [addresses, numbers, plain, out] = [file(), file(), file(), file()];
  await build(addresses, [['10.0.0.0/8', 1]], { ranges: 'ip' });
  await build(numbers, [], { ranges: 'number' });
  await build(plain, [['10.1.0.0/16', 2]]);
  await expect(merge(out, [addresses, numbers])).rejects.toEqual(
    failure('BAD_INPUT', /ip ranges, but .* number ranges/),
  );
  await expect(merge(out, [plain, addresses])).rejects.toEqual(failure('BAD_INPUT', 'holds plain keys'));
  await expect(merge(out, [addresses], { ranges: 'date' })).rejects.toEqual(failure('BAD_INPUT', 'not date ranges'));
  await merge(out, [plain, addresses], { ranges: 'ip' });
  const merged = open(out);
  onTestFinished(() => merged.close());
  expect(merged.getMany(['10.0.0.1', '10.1.0.1'])).toEqual([1, 2]);
});

test('an empty table misses every point', async () => {
  const dictionary = await built(file(), [], { ranges: 'ip', shards: 2 });
  expect([dictionary.get('::1'), dictionary.get(['a', '::1']), ...dictionary.entries()]).toEqual(Array(2));
  await dictionary.verify();
});

test('damage gives wrong answers or an error, never a crash, and verify finds all of it', async () => {
  const entries = Array.from({ length: 300 }, (_, n) => ({
    key: [`k${n % 3}`, n],
    to: BigInt(n + (n % 7)),
    value: 'v',
  }));
  const points = entries.map(({ key }) => key);
  const path = file();
  await build(path, entries, { ranges: 'number' });
  const original = readFileSync(path);
  const random = seeded(3);
  for (let round = 0; round < 150; round++) {
    const damaged = Buffer.from(original);
    for (let blows = 1 + random(30); blows > 0; blows--) damaged[512 + random(damaged.length - 528)] += 1 + random(255);
    const copy = file();
    writeFileSync(copy, damaged);
    const dictionary = open(copy, { keys: 'bytes' });
    for (const use of [() => dictionary.getMany(points), () => [...dictionary.entries()]]) {
      try {
        use();
      } catch (error) {
        expect(error).toBeInstanceOf(LookasideError);
      }
    }
    await expect(dictionary.verify()).rejects.toEqual(failure('CORRUPT'));
    dictionary.close();
  }
});
