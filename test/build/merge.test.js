import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { build, loader, merge, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import {
  bytesOf,
  copyKeyvi,
  edit,
  keyviEntries,
  keyviPath,
  opened,
  sparkeyEntries,
  sparkeyPath,
} from '../formats/fixtures.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const AS_BYTES = { keys: 'bytes', values: 'bytes' };
const inKeyOrder = (entries) => [...entries].sort((a, b) => Buffer.compare(Buffer.from(a.key), Buffer.from(b.key)));

async function input(entries, options) {
  const path = file();
  await build(path, entries, options);
  return path;
}

async function merged(inputs, { keys, values, ...options } = {}) {
  const path = file();
  await merge(path, inputs, options);
  return opened(path, { keys, values });
}

test('joins paths, URLs and open dictionaries of every format', async () => {
  const ours = [
    { key: '~bare', value: true, weight: 3 },
    { key: '~bytes', value: bytesOf('text'), weight: 0 },
    { key: '~rich', value: { when: new Date(5), big: 2n ** 70n }, weight: 2 ** 53 - 1 },
  ];
  const hash = opened(await input(ours, { kind: 'hash', shards: 2 }));
  const sparkey = await input([['~sparkey', 'text']], { kind: 'sparkey' });
  const result = await merged([pathToFileURL(keyviPath('int-weights')), hash, sparkey]);
  const all = [...keyviEntries('int-weights'), ...ours, { key: '~sparkey', value: 'text', weight: 0 }];
  expect([...result.entries()]).toStrictEqual(inKeyOrder(all));
  expect(hash.get('~bare')).toBe(true);
});

test('of nothing is an empty dictionary', async () => {
  const { size, info } = await merged([]);
  expect([size, info.duplicates]).toEqual([0, 'error']);
});

test('gives the bytes that a build of the same entries would', async () => {
  const entries = Array.from({ length: 30_000 }, (_, n) => [`key ${n}`, n % 2 ? `value ${n}` : { n }]);
  const halves = [await input(entries.slice(0, 9000), { kind: 'hash' }), await input(entries.slice(9000))];
  const result = await merge(file('whole'), halves, { memoryBytes: 1 << 16 });
  expect(result.size).toBe(entries.length);
  expect(readFileSync(file('whole')).equals(readFileSync(await input(entries)))).toBe(true);
});

test('keeps the field names of inputs with different shapes apart', async () => {
  const shaped = (name) => Array.from({ length: 500 }, (_, n) => [`${name}${n}`, { [`${name}-field${n}`]: n }]);
  const result = await merged([await input(shaped('a')), await input(shaped('b'))]);
  const all = [...shaped('a'), ...shaped('b')];
  expect(result.getMany(all.map(([key]) => key))).toEqual(all.map(([, value]) => value));
});

describe('converts', () => {
  test.each(['json-merged', 'float-vector-zstd', 'int-64bit', 'key-only', 'unicode'])('keyvi %s', async (name) => {
    expect([...(await merged([keyviPath(name)])).entries()]).toStrictEqual(keyviEntries(name));
  });

  test('Sparkey to an FST, for fuzzy search', async () => {
    const result = await merged([await input([['Kraków', 'PL']], { kind: 'sparkey' })], { fold: ['case', 'accents'] });
    expect(result.fuzzy('krakwo')).toEqual([{ key: 'Kraków', value: 'PL', weight: 0, distance: 1 }]);
  });

  test.each(['odd-keys-h64', 'scio-bytes-3'])('Sparkey %s to ours and back, with every byte', async (name) => {
    const ours = await merged([sparkeyPath(name)]);
    const back = await merged([ours], { kind: 'sparkey', ...AS_BYTES });
    expect([...back.entries()]).toEqual(inKeyOrder(sparkeyEntries(name)));
  });

  test('Sparkey values to text where they are that, unless the input is open for bytes', async () => {
    const path = await input(Object.entries({ a: 'text', b: Uint8Array.of(0xff) }), { kind: 'sparkey' });
    expect((await merged([path])).getMany(['a', 'b'])).toStrictEqual(['text', Uint8Array.of(0xff)]);
    expect((await merged([opened(path, AS_BYTES)])).get('a')).toStrictEqual(bytesOf('text'));
  });
});

describe('duplicates', () => {
  const pair = (first, second, options) => Promise.all([input(first, options), input(second, options)]);

  test('are an error that names both inputs, unless identical', async () => {
    const inputs = await pair(Object.entries({ a: 1, k: 1 }), Object.entries({ a: 1, b: 1, k: 2 }));
    const message = `'k' is in entry 2 of ${inputs[0]} and again in entry 3 of ${inputs[1]}`;
    await expect(merge(file(), inputs)).rejects.toEqual(failure('DUPLICATE_KEY', message));
  });

  test.each([
    ['first', [1]],
    ['last', 2],
    ['collect', [[1], 2]],
  ])("under '%s' follow the order of the inputs", async (duplicates, value) => {
    expect((await merged(await pair([['k', [1]]], [['k', 2]]), { duplicates })).get('k')).toEqual(value);
  });

  test('of collected inputs are joined end to end', async () => {
    const first = [{ key: 'k', value: [1], weight: 4 }, ['k', 'two']];
    const inputs = await pair(first, [{ key: 'k', weight: 9 }], { duplicates: 'collect' });
    const result = await merged(inputs);
    expect([...result.entries()]).toEqual([{ key: 'k', value: [[1], 'two', true], weight: 9 }]);
    expect(result.info.duplicates).toBe('collect');
    const plain = await input([['k', [4]]]);
    expect((await merged([inputs[0], plain], { duplicates: 'collect' })).get('k')).toEqual([[1], 'two', [4]]);
    expect((await merged(inputs, { duplicates: 'first' })).get('k')).toEqual([[1], 'two']);
  });
});

test('adds, keeps and drops the folding of spacing, and with it format version 2', async () => {
  const plain = await input(['New  York', 'L’Aquila']);
  const spaced = await merged([plain], { fold: ['spacing'], shards: 2 });
  for (const dictionary of [spaced, await merged([spaced])]) {
    expect(dictionary.info).toMatchObject({ version: 2, fold: ['spacing'] });
    expect(dictionary.getMany(['New\nYork', "L'Aquila"])).toEqual([true, true]);
  }
  const dropped = await merged([spaced], { fold: [] });
  expect(dropped.info.version).toBe(1);
  expect([...dropped.entries()]).toEqual([...opened(plain).entries()]);
});

test("keeps the inputs' folding and spellings, and needs a choice where they disagree", async () => {
  const inputs = [await input(['Łódź'], { fold: ['case'] }), await input(['łódź'], { fold: ['case'] })];
  expect((await merged(inputs)).fuzzy('ŁÓDŹ').map(({ key }) => key)).toEqual(['Łódź', 'łódź']);
  inputs.push(await input(['Lodz']));
  const message = `${inputs[0]} folds case, but ${inputs[2]} folds nothing`;
  await expect(merge(file(), inputs)).rejects.toEqual(failure('BAD_INPUT', message));
  expect((await merged(inputs, { fold: [] })).has('ŁÓDŹ')).toBe(false);
});

test.each([{}, { shards: 3 }, { kind: 'sparkey' }, { kind: 'sparkey', shards: 3 }])(
  'may replace one of its inputs: %o',
  async (options) => {
    const path = await input([['a', '1']], options);
    await merge(path, [path, await input([['b', '2']])], options);
    expect(opened(path).getMany(['a', 'b'])).toEqual(['1', '2']);
  },
);

test('goes on when an open input is closed', async () => {
  const dictionary = open(await input(Array.from({ length: 100_000 }, (_, n) => `key ${n}`)));
  const merging = merge(file(), [dictionary]);
  dictionary.close();
  expect((await merging).size).toBe(100_000);
});

test('that fails names the input, writes nothing and leaves nothing open', async () => {
  const [path, missing, good] = [file(), file(), await input([['k', 'v']])];
  const damaged = edit(copyKeyvi('float-vector-zlib', file()), (bytes) => bytes.fill(0x55, bytes.length - 3));
  const mappings = loader.stats();
  await expect(merge(path, [good, missing])).rejects.toEqual(failure('NOT_FOUND', missing));
  await expect(merge(path, [good, damaged])).rejects.toEqual(failure('CORRUPT', damaged));
  await expect(merge(path, [good, keyviPath('int')], { kind: 'sparkey' })).rejects.toEqual(
    failure('BAD_INPUT', `entry 1 of ${keyviPath('int')}`),
  );
  await expect(merge(path, [good], { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
  await expect(merge(path, good)).rejects.toThrow(TypeError);
  await expect(merge(path, [good, 7])).rejects.toThrow(/inputs\[1\]/);
  expect(existsSync(path)).toBe(false);
  expect(loader.stats()).toEqual(mappings);
});

test('refuses an input that fails its checksums, which new ones would hide', async () => {
  const path = edit(await input([['key', 'some value']]), (bytes) => bytes[bytes.indexOf('some value')]++);
  await expect(merge(file(), [path])).rejects.toEqual(failure('CORRUPT', path));
});
