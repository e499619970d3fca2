/** A search that would take minutes can be stopped, and meanwhile holds up nobody else. */
import { getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { collect, gate, range, script, sharedPool, testPool } from './support.js';

const dictionaries = { words: scratch()() };
const shared = sharedPool({ dictionaries, threads: 1 });
const random = seeded(13);
const letters = (length) => range(length).reduce((text) => text + 'abcdefgh'[random(8)], '');
const entries = [...new Set(range(20_000).map(() => letters(12)))].map((key, n) => [key, n]);
const text = letters(10_000).repeat(100);
const endless = { maxEdits: 4, boundaries: 'none' };
const threadOf = async (pool) => (await collect(pool.map([0], { task: 'slowThreadId' })))[0];

beforeAll(() => build(dictionaries.words, entries));

test('an abort stops a search, but neither its worker nor the queries that were made with it', async () => {
  const pool = shared();
  const words = pool.dictionary('words');
  const thread = await threadOf(pool);
  for (const delay of [undefined, 0, 100]) {
    const controller = new AbortController();
    const { signal } = controller;
    const answers = Promise.allSettled([
      words.get(entries[1][0]),
      words.extract(text, { ...endless, signal }),
      words.fuzzy(entries[2][0], { limit: 1 }),
      words.extract(text, { ...endless, signal }),
    ]);
    if (delay !== undefined) await sleep(delay);
    controller.abort('enough');
    expect((await answers).map(({ value, reason }) => reason ?? value[0]?.value ?? value)).toEqual([
      1,
      'enough',
      2,
      'enough',
    ]);
  }
  expect(await threadOf(pool)).toBe(thread);
});

test('every search takes a signal, which any number may share and none keeps', async () => {
  const words = shared().dictionary('words');
  const { signal } = new AbortController();
  const searches = Object.keys(words).filter((name) => !['get', 'has', 'getMany', 'learn'].includes(name));
  for (const name of searches) {
    await expect(words[name]('abc', { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
    await expect(words[name]('abc', { signal: true })).rejects.toThrow(TypeError);
  }
  const answers = entries.slice(0, 50).map(([key]) => words.longestPrefix(`${key}z`, { signal }));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  expect((await Promise.all(answers)).map(({ value }) => value)).toEqual(range(50));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('the end of a stream stops the search of its task, or those of enrich, and their worker lives on', async () => {
  const pool = testPool({ dictionaries, threads: 1, batchSize: 100_000 });
  const thread = await threadOf(pool);
  const { cells, arrivals } = gate();
  const mapped = pool.map([{ cells, text }], { task: 'searchLong' });
  void mapped.next();
  await expect.poll(arrivals, { timeout: 30_000 }).toBe(1);
  await mapped.return();

  const records = Array(400_000).fill({ key: 'hahahahahaha' });
  const lookups = [{ dictionary: 'words', on: 'key', match: 'fuzzy', maxEdits: 6 }];
  const enriched = collect(pool.enrich(records, lookups, { signal: AbortSignal.timeout(100) }));
  await expect(enriched).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(await threadOf(pool)).toBe(thread);
});

test('no query waits for a slow search while a thread is idle', async () => {
  const words = testPool({ dictionaries, threads: 2 }).dictionary('words');
  const controller = new AbortController();
  const gets = () => range(8).map((n) => words.get(entries[n][0]));
  const before = gets();
  const slow = words.extract(text, { ...endless, signal: controller.signal });
  expect(await Promise.all([...before, ...gets(), ...gets()])).toEqual([...range(8), ...range(8), ...range(8)]);
  expect(await Promise.all(gets())).toEqual(range(8));
  controller.abort('enough');
  await expect(slow).rejects.toBe('enough');
});

test("no stream waits for another's slow batch while a thread is idle", async () => {
  const pool = testPool({ dictionaries, threads: 2, batchSize: 100_000 });
  const lookups = [{ dictionary: 'words', on: 'key', match: 'fuzzy', maxEdits: 6 }];
  const controller = new AbortController();
  const slow = collect(
    pool.enrich(Array(100_000).fill({ key: 'hahahahahaha' }), lookups, { signal: controller.signal }),
  );
  const quick = range(4).map((n) => collect(pool.enrich([{ key: entries[n][0] }], lookups)));
  expect((await Promise.all(quick)).map(([{ words }]) => words)).toEqual(range(4));
  controller.abort('enough');
  await expect(slow).rejects.toBe('enough');
});

test('process.exit() does not wait for a search', async () => {
  const { stdout } = await script(`
    import { createPool } from 'lookaside';
    const words = createPool(${JSON.stringify({ dictionaries, threads: 1 })}).dictionary('words');
    console.log(await words.has('none'));
    words.extract('${text.slice(0, 10_000)}'.repeat(100), ${JSON.stringify(endless)}).finally(() => console.log('done'));
    setTimeout(() => process.exit(), 100);`);
  expect(stdout).toMatch(/^\S*false\S*\n$/);
});
