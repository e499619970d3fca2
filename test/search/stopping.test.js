import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { build, open } from 'lookaside';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { addon } from '../../dist/addon.js';
import { MappedDictionary } from '../../dist/dictionary/dictionary.js';
import { KeyPacker } from '../../dist/dictionary/packed-keys.js';
import { MODES } from '../../dist/lookup/modes.js';
import { keyviPath } from '../formats/fixtures.js';
import { failure } from '../support/errors.js';
import { runScript } from '../support/process.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const path = scratch()();
const SEARCHER = new URL('./endless-search.js', import.meta.url);
const ALL = { limit: Infinity };

beforeAll(async () => {
  const random = seeded(5);
  const word = () => Array.from({ length: 9 }, () => 'abcdefghijklmnopqrstuvwxyz'[random(26)]).join('');
  const entries = Array.from({ length: 30_000 }, (_, weight) => ({ key: word(), weight }));
  await build(path, entries, { fold: ['case'], duplicates: 'first', wordIndex: true });
});

function batch(dictionary, match) {
  const packer = new KeyPacker();
  for (let n = 0; n < 5000; n++) packer.addQuery('?');
  return MappedDictionary.readerOf(dictionary).lookUp(packer, MODES[match].search, 0);
}

test.each([
  ['fuzzy', path, (words) => words.fuzzy('lookaside', { maxEdits: 4 })],
  ['complete', path, (words) => words.complete('', ALL)],
  ['near', path, (words) => words.near('', { ...ALL, minPrefix: 0 })],
  ['extract', path, (words) => words.extract('?'.repeat(5000))],
  ['link', path, (words) => words.link('look aside '.repeat(500))],
  ['learn', path, (words) => words.learn(Array.from({ length: 500 }, (_, n) => `word ${n}`))],
  ['a fuzzy batch', path, (words) => batch(words, 'fuzzy')],
  ['a batch of prefixes', path, (words) => batch(words, 'prefix')],
  ['fuzzy in a keyvi file', keyviPath('key-only'), (words) => words.fuzzy('lookaside', { ...ALL, maxEdits: 8 })],
  ['complete in a keyvi file', keyviPath('int-weights'), (words) => words.complete('', ALL)],
])('%s stops at a raised flag, and harms nothing', (_, file, search) => {
  const dictionary = open(file);
  const flag = new Int32Array(new SharedArrayBuffer(4));
  onTestFinished(() => {
    flag[0] = 0;
    dictionary.close();
  });
  addon.setStopFlag(flag);
  const before = dictionary.complete('', { limit: 50 });
  flag[0] = 1;
  expect(() => search(dictionary)).toThrow(failure('CLOSED', 'stopped'));
  flag[0] = 0;
  expect(dictionary.complete('', { limit: 50 })).toEqual(before);
});

/** Starts a worker on a search that, left alone, would outlast any test. */
async function searching(flag) {
  const worker = new Worker(SEARCHER, { workerData: { path, flag } });
  await once(worker, 'message');
  await sleep(50);
  return worker;
}

test('a flag that another thread raises ends a search', async () => {
  const flag = new Int32Array(new SharedArrayBuffer(4));
  const worker = await searching(flag);
  Atomics.store(flag, 0, 1);
  const [error] = await once(worker, 'error');
  expect(error.message).toMatch('stopped');
});

test("terminating a user's own worker ends its search", async () => {
  const worker = await searching();
  expect(await worker.terminate()).toBe(1);
});

test('a process exits while its worker searches', () => {
  const source = `
    import { Worker } from 'node:worker_threads';
    const [, searcher, path] = process.argv;
    new Worker(new URL(searcher), { workerData: { path }, execArgv: [] }).on('message', () => {
      console.log(true);
      setTimeout(process.exit, 50);
    });`;
  expect(runScript(source, [SEARCHER.href, path], { timeout: 60_000, killSignal: 'SIGKILL' })).toBe(true);
});
