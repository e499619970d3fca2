import assert from 'node:assert/strict';
import { join } from 'node:path';
import { build, open } from 'lookaside';
import { digest, folderFor, NAMES } from './data.mjs';

const start = (key, length) => [...key].slice(0, length).join('');

const SEARCHES = {
  get: (names, key) => [names.get(key.toUpperCase()), names.has(`${key}?`)],
  entries: (names, key) => [...names.entries({ prefix: start(key, 9) })],
  fuzzy: (names, key) => names.fuzzy(`x${key.replace(' ', '')}`, { maxEdits: 3 }),
  complete: (names, key) => names.complete(start(key, 7), { maxEdits: 1 }),
  longestPrefix: (names, key) => [names.longestPrefix(`${key} and more`)],
  near: (names, key) => names.near(`${start(key, 8)}?`),
  extract: (names, key) => names.extract(`from ${key}, by train`, { maxEdits: 1 }),
  similar: (names, key) => names.similar(`the ${key.split(' ').reverse().join(' ')}`),
  completeWords: (names, key) => names.completeWords(`${key.split(' ')[2]} ${start(key, 1)}`),
};

export async function everySearch() {
  const path = join(folderFor('searches'), 'names');
  await build(path, NAMES, { fold: ['case', 'accents'], wordIndex: true, shards: 2 });
  const names = open(path);
  await names.warm();
  const saw = {};
  for (const [name, search] of Object.entries(SEARCHES)) {
    const results = NAMES.filter((_, n) => n % 199 === 0).map(({ key }) => search(names, key));
    assert.ok(results.filter(([best]) => best !== undefined).length > 80, name);
    saw[name] = digest(results);
  }
  names.close();
  return saw;
}

export function otherAutomataAndRanges() {
  const words = open('fixtures/keyvi/unicode.kv');
  const fuzzy = [...words.entries()].map(({ key }) => words.fuzzy(`${key}x`, { maxEdits: 2 }));
  assert.ok(fuzzy.every((matches) => matches.length > 0));
  const addresses = open('fixtures/version-2/ranges-ip.dict');
  assert.deepEqual(addresses.getMany(['10.149.1.9', '10.149.1.10', '::1', '::2']), [
    149,
    'wide',
    'loopback',
    undefined,
  ]);
  return digest(fuzzy);
}
