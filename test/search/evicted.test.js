// A search in a file that is not cached takes paths of its own, and must end with the same answers.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, open } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { misspell, seeded } from '../support/random.js';
import { evict, LINUX } from '../support/systems.js';

// Beside the project, because the system's temporary folder may be memory, from which nothing can be evicted.
const root = mkdtempSync(fileURLToPath(new URL('../../build/evicted-', import.meta.url)));
afterAll(() => rmSync(root, { recursive: true }));

const random = seeded(16);
const letters = [...'abcdefghijklmnoprstué東'];
const wordOf = () => Array.from({ length: 3 + random(8) }, () => letters[random(letters.length)]).join('');
const words = Array.from({ length: 8000 }, wordOf);
const names = [...new Set(Array.from({ length: 20_000 }, () => `${words[random(8000)]} ${words[random(8000)]}`))];
const typed = Array.from({ length: 300 }, (_, n) => misspell(names[random(names.length)], n % 4, random));
const few = typed.slice(0, 40);
const startOf = (text, length) => [...text].slice(0, length).join('');

const SEARCHES = {
  fuzzy: (from, text) => from.fuzzy(text, { limit: 3 }),
  'a wide fuzzy': (from, text) => few.indexOf(text) < 6 && from.fuzzy(startOf(text, 8), { maxEdits: 5, limit: 50 }),
  complete: (from, text) => from.complete(startOf(text, 2)),
  'complete with typos': (from, text) => from.complete(startOf(text, 5), { maxEdits: 1 }),
  similar: (from, text) => from.similar(text),
  link: (from, text) => from.link(text),
  completeWords: (from, text) => from.completeWords(startOf(text, 2)),
  near: (from, text) => from.near(text),
  longestPrefix: (from, text) => from.longestPrefix(`${text} and more`),
  extract: (from, text) => from.extract(`from ${text} to ${names[0]}`, { maxEdits: 1 }),
};

describe.runIf(LINUX).each([
  ['weights', (key, n) => ({ key, value: `${n}`.padEnd(n % 50 === 0 ? 9000 : 9), weight: n % 997 }), {}],
  ['shards', (key, n) => ({ key, value: `${n % 3000}`.padEnd(90, '.') }), { shards: 2, compress: true }],
  ['bare keys', (key) => key, {}],
])('an evicted file with %s', (layout, entryOf, options) => {
  const folder = mkdtempSync(join(root, 'layout-'));
  const path = join(folder, 'names');
  // A small file is read around each page that it misses, and so would be cached at once. Large values prevent that.
  const ballast = Array.from({ length: layout === 'bare keys' ? 0 : 40 }, (_, n) => ({
    key: `~${n}`,
    value: Buffer.alloc(1 << 20, Buffer.from(Array.from({ length: 5000 }, () => random(256)))),
  }));
  beforeAll(() => build(path, [...names.map(entryOf), ...ballast], { wordIndex: true, ...options }));

  function evictAll() {
    for (const name of readdirSync(folder, { recursive: true })) evict(join(folder, name));
  }

  test.each(Object.entries(SEARCHES))('answers %s as a cached one does', async (_, search) => {
    evictAll();
    const dictionary = open(path);
    const evicted = few.map((text) => search(dictionary, text));
    await dictionary.warm();
    expect(evicted).toEqual(few.map((text) => search(dictionary, text)));
    expect(evicted.flat().filter(Boolean).length).toBeGreaterThan(0);
    dictionary.close();
  });

  async function enrich(lookup) {
    const [input, output] = [join(root, 'typed.csv'), join(root, 'out.csv')];
    writeFileSync(input, `id,name\n${typed.map((text, n) => `${n},${n % 29 === 0 ? '' : text}\n`).join('')}`);
    await enrichFile([input], output, [{ dictionary: path, on: 'name', as: 'found', ...lookup }], { threads: 1 });
    return readFileSync(output, 'utf8');
  }

  test.each([
    { match: 'fuzzy' },
    { match: 'fuzzy', limit: 3 },
    { match: 'prefix' },
    { match: 'similar', minScore: 0.8, limit: 30 },
  ])('enriches %j as a cached one does', async (lookup) => {
    evictAll();
    expect(await enrich(lookup)).toBe(await enrich(lookup));
  });

  if (layout !== 'weights') return;
  test.each(['fuzzy', 'complete', 'similar', 'link'])('has %s ask for most pages before it needs them', (name) => {
    evictAll();
    const dictionary = open(path);
    const before = process.resourceUsage();
    for (const text of few) SEARCHES[name](dictionary, text);
    const after = process.resourceUsage();
    dictionary.close();
    // `fsRead` counts sectors, of which a page has eight.
    expect(after.majorPageFault - before.majorPageFault).toBeLessThan((after.fsRead - before.fsRead) / 8 / 2);
  });
});
