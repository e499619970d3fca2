// sparkey-java reads what we write, and we read what it writes.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { maven } from '../../scripts/tools/peers.js';
import { opened } from '../formats/fixtures.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const AS_BYTES = { keys: 'bytes', values: 'bytes' };
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const unhex = (text) => Buffer.from(text, 'hex');
const listing = (dictionary) => Array.from(dictionary.entries(), ({ key, value }) => [hex(key), hex(value)]);
const spell = (pairs) => pairs.map(([key, value]) => `${key}=${value} `).join('');

let classPath;
beforeAll(() => {
  const libraries = maven('sparkey', ['com.spotify.sparkey:sparkey:3.2.5']);
  const source = fileURLToPath(new URL('sparkey/Peer.java', import.meta.url));
  execFileSync('javac', ['-cp', libraries, '-d', file('classes'), source]);
  classPath = `${libraries}:${file('classes')}`;
});

function java(commands) {
  const script = file();
  writeFileSync(script, commands.map((words) => words.join('\t')).join('\n'));
  const options = { encoding: 'utf8', maxBuffer: 1 << 30, stdio: 'pipe' };
  return execFileSync('java', ['-cp', classPath, 'Peer', script], options).split('\n').slice(0, -1);
}

/** In hex. Few distinct bytes, so that they compress. */
const randomBytes = (random, length) => hex(Array.from({ length }, () => [0, 97, 98, 255][random(4)]));
const randomValue = (random) => randomBytes(random, random(50) === 0 ? random(5000) : random(40));

function randomPairs(count, random) {
  const pairs = new Map();
  while (pairs.size < count) pairs.set(randomBytes(random, random(40)), randomValue(random));
  return [...pairs];
}

const buildFrom = (path, pairs) =>
  build(
    path,
    pairs.map((pair) => pair.map(unhex)),
    { kind: 'sparkey', memoryBytes: 1 << 16 },
  );

test.each([
  ['NONE', 0, 32],
  ['NONE', 0, 64],
  ['SNAPPY', 32, 64],
  ['SNAPPY', 1024, 32],
  ['SNAPPY', 1 << 15, 32],
  ['ZSTD', 200, 32],
  ['ZSTD', 1 << 14, 64],
])('we read its %s log with blocks of %i and %i-bit hashes', async (compression, blockBytes, hashBits) => {
  const random = seeded(blockBytes + hashBits);
  const path = file();
  const keys = randomPairs(4000, random).map(([key]) => key);
  const live = new Map();
  const changes = Array.from({ length: 12_000 }, () => {
    const key = keys[random(keys.length)];
    live.delete(key);
    return random(5) === 0 ? ['delete', key] : ['put', key, live.set(key, randomValue(random)).get(key)];
  });
  const seed = -1 - random(2 ** 31);
  java([['create', path, compression, blockBytes], ...changes, ['index', hashBits, seed], ['close']]);

  const dictionary = opened(path, AS_BYTES);
  expect(listing(dictionary)).toEqual([...live]);
  expect(dictionary.getMany(keys.map(unhex)).map((value) => value && hex(value))).toEqual(
    keys.map((key) => live.get(key)),
  );
  await dictionary.verify();
});

test('we read a log that expands to more than the block cache holds, in any order', () => {
  const random = seeded(3);
  const path = file();
  const keys = Array.from({ length: 3000 }, (_, n) => `key ${n}`);
  java([['create', path, 'SNAPPY', 1 << 16], ...keys.map((key) => ['repeat', key, 3000]), ['index', 32, 7], ['close']]);
  const asked = Array.from({ length: 4000 }, () => keys[random(keys.length)]);
  const values = opened(path).getMany(asked);
  expect(asked.filter((key, index) => values[index] !== key.repeat(3000))).toEqual([]);
});

test('it reads our stores, small tables that wrap around and large ones alike', async () => {
  const random = seeded(1);
  const commands = [];
  const expected = [];
  for (const count of [...Array.from({ length: 60 }, (_, n) => n), 30_000]) {
    const path = file();
    const pairs = randomPairs(count + 20, random);
    const absent = pairs.splice(count);
    await buildFrom(path, pairs);
    commands.push(['open', path], ['list'], ...[...pairs, ...absent].map(([key]) => ['get', key]));
    const inKeyOrder = pairs.toSorted(([a], [b]) => (a < b ? -1 : 1));
    expected.push(spell(inKeyOrder), ...pairs.map(([, value]) => value), ...absent.map(() => 'missing'));
  }
  expect(java(commands)).toEqual(expected);
});

test('from our log and seed it makes the very index that we wrote', async () => {
  const path = file();
  await buildFrom(path, randomPairs(5000, seeded(2)));
  const ours = readFileSync(`${path}.spi`);
  java([['append', path], ['index', 32, ours.readInt32LE(16)], ['close']]);
  expect(hex(readFileSync(`${path}.spi`))).toBe(hex(ours));
});

test('it appends to our store while we have that open', async () => {
  const path = file();
  await build(path, Object.entries({ a: 'old', b: 'doomed' }), { kind: 'sparkey' });
  const before = opened(path);
  java([['append', path], ['put', hex('a'), hex('new')], ['delete', hex('b')], ['index', 32, 7], ['close']]);
  expect(before.getMany(['a', 'b'])).toEqual(['old', 'doomed']);
  expect(opened(before.handle).get('a')).toBe('old');
  expect(opened(path).getMany(['a', 'b'])).toEqual(['new', undefined]);
});
