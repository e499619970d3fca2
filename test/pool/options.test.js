/** An unknown option of the pool, the loader, a job or a connector draws one warning, on the calling thread. */
import { build, createPool, loader, open } from 'lookaside';
import { readMap, writeMap } from 'lookaside/hazelcast';
import { groupSort, hashJoin, mapReduce, sideInput } from 'lookaside/jobs';
import { readTable, writeTable } from 'lookaside/ydb';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../support/scratch.js';
import { sharedPool, tasks } from './support.js';

const path = scratch()();
const pool = sharedPool({ dictionaries: { words: path }, threads: 1 });
const poolWith = (options) => createPool({ dictionaries: {}, threads: 1, ...options }).close();
const client = { getMap: async () => ({}), getConfig: () => ({}) };
const driver = { createClient: () => ({}), database: '/local' };

beforeAll(() => build(path, ['tea']));

test.each([
  ['createPool', 'thread', 'threads', poolWith],
  ['resourceLimits', 'stackSize', 'stackSizeMb', (resourceLimits) => poolWith({ resourceLimits })],
  ['watch', 'onerror', 'onError', (watch) => poolWith({ watch })],
  ['enrich', 'signl', 'signal', (options) => pool().enrich([], [], options)],
  ['map', 'tasks', 'task', (options) => pool().map([], options)],
  ['fuzzy', 'maxDistance', 'maxEdits', (options) => pool().dictionary('words').fuzzy('tee', options)],
  ['longestPrefix', 'abort', 'signal', (options) => pool().dictionary('words').longestPrefix('teas', options)],
  ['loader.add', 'wach', 'watch', (options) => loader.add('words', path, options)],
  ['sideInput', 'folds', 'fold', async (options) => (await sideInput([], options)).close()],
  ['hashJoin', 'hov', 'how', (options) => hashJoin([], open(path), options)],
  ['groupSort', 'sortBy', 'orderBy', (options) => groupSort([], options)],
  ['mergeJoin', 'type', 'how', (options) => groupSort([]).mergeJoin(groupSort([]), options)],
  ['mapReduce', 'memory', 'memoryBytes', (options) => mapReduce([], { worker: tasks, ...options })],
  ['readMap', 'batch', 'batchSize', (options) => readMap(client, 'map', options)],
  ['writeMap', 'batch', 'batchSize', (options) => writeMap(client, 'map', [], options)],
  ['readTable', 'column', 'columns', (options) => readTable(driver, 'table', options)],
  [
    'writeTable',
    'autoCreate',
    'autocreate',
    (options) => writeTable(driver, 'table', [], { ...options, store: 7 }).catch(String),
  ],
])('%s warns once of %s, and names %s', async (owner, given, meant, call) => {
  const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  for (const options of [{}, { [given]: 1 }, { [given]: 2 }]) await call(options);
  expect(emitWarning.mock.calls.map(([message]) => message)).toEqual([
    `${owner} ignores the unknown option '${given}'. Did you mean '${meant}'?`,
  ]);
});
