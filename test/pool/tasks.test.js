import { build, createPool, LookasideError } from 'lookaside';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { collect, mappingsOf, range, sharedPool, testPool, untilFailure } from './support.js';

const file = scratch();
const dictionaries = { words: file() };
/** For the tests that count mappings, which the shared pool would disturb. */
const unshared = { words: file() };
const shared = sharedPool({ dictionaries, batchSize: 10 });

beforeAll(async () => {
  for (const { words } of [dictionaries, unshared]) await build(words, Object.entries({ a: 1, b: 2 }));
});

test("tasks find the pool's dictionaries, and cannot take them away", async () => {
  const pool = shared();
  const keys = ['b', 'x', 'a'];
  expect(await collect(pool.map(keys, { task: 'addAndClose' }))).toEqual([2, undefined, 1]);
  expect(await collect(pool.map(keys))).toEqual([2, undefined, 1]);
  expect(await collect(pool.mapBatches(keys, { task: 'getMany' }))).toEqual([2, undefined, 1]);
  const { error } = await untilFailure(pool.map([1], { task: 'reloadHere' }));
  expect(error.cause).toEqual(failure('UNSUPPORTED', 'pool.reload'));
});

test('a batch task gets batchSize records, and returns an array of any length', async () => {
  const pool = testPool({ batchSize: 3 });
  expect(await collect(pool.mapBatches(range(7), { task: 'sizeOfBatch' }))).toEqual([3, 3, 3, 3, 3, 3, 1]);
  expect(await collect(pool.mapBatches(range(8), { task: 'evens' }))).toEqual([0, 2, 4, 6]);
  const { error } = await untilFailure(pool.mapBatches(range(7), { task: 'nothing' }));
  expect(error).toEqual(failure('TASK_FAILED', 'records 1 to 3: it must return an array, not undefined'));
});

test('records and results are structured clones', async () => {
  const pool = shared();
  const records = [undefined, null, -0, 5n, new Date(5), new Map([[1, new Set([2])]]), new Uint8Array([1]), /a/g];
  expect(await collect(pool.map(records, { task: 'same' }))).toStrictEqual(records);
  const [blob] = await collect(pool.map([new Blob(['text'])], { task: 'same' }));
  expect(await blob.text()).toBe('text');
});

test('a task that throws: the results before it, then an error that names the record and keeps the cause', async () => {
  const pool = shared();
  const { results, error } = await untilFailure(pool.map(range(500), { task: 'failAt37' }));
  expect(results).toEqual(range(37));
  expect(error).toBeInstanceOf(LookasideError);
  expect(error).toEqual(failure('TASK_FAILED', /'failAt37' of .*tasks\.js failed on record 38, 37: over quota/));
  expect(error.cause).toBeInstanceOf(RangeError);
  expect(error.cause).toMatchObject({
    name: 'QuotaError',
    code: 'E_QUOTA',
    stack: expect.stringContaining('failAt37'),
  });
  expect(error.cause.cause).toBeInstanceOf(TypeError);

  const batch = await untilFailure(pool.mapBatches(range(500), { task: 'failBatchAt37' }));
  expect(batch).toEqual({ results: range(30), error: failure('TASK_FAILED', 'records 31 to 40') });
});

test('anything that a task throws arrives as the cause', async () => {
  const pool = shared();
  const causeOf = async (task, record) => (await untilFailure(pool.map([record], { task }))).error.cause;
  for (const value of ['text', 0, null, undefined, { status: 500 }]) {
    expect(await causeOf('rejectWith', value)).toEqual(value);
  }
  expect((await causeOf('throwCircle')).cause.message).toBe('round');
  const ours = await causeOf('unknownName');
  expect(ours).toBeInstanceOf(LookasideError);
  expect(ours).toEqual(failure('NOT_FOUND', "This pool has 'words'"));
});

test('a record or a result that cannot be cloned is named', async () => {
  const pool = shared();
  expect(await untilFailure(pool.map(range(50), { task: 'functionAt37' }))).toEqual({
    results: range(37),
    error: failure('TASK_FAILED', /record 38, 37: its result cannot be sent/),
  });
  expect(await untilFailure(pool.map([...range(37), { call() {} }, 38], { task: 'same' }))).toEqual({
    results: range(37),
    error: failure('BAD_INPUT', 'Record 38 cannot be sent'),
  });
});

test('a worker that dies fails its own stream only, names the record, and is replaced', async () => {
  const pool = testPool({ dictionaries: unshared, threads: 1, batchSize: 10 });
  const bystander = collect(pool.map(range(200), { task: 'same' }));
  expect(await untilFailure(pool.map(range(50), { task: 'exitAt37' }))).toEqual({
    results: range(30),
    error: failure('TASK_FAILED', /record 38, 37: its worker died .*3/),
  });
  expect(await bystander).toEqual(range(200));

  const { error } = await untilFailure(pool.map(['x'], { task: 'crashInTimer' }));
  expect(error).toEqual(failure('TASK_FAILED', "record 1, 'x'"));
  expect(error.cause.message).toBe('from a timer');
  expect(await collect(pool.map(['a']))).toEqual([1]);
  await pool.close();
  await expect.poll(() => mappingsOf(unshared.words)).toEqual([]);
});

test('lookups that a dying worker had are made again', async () => {
  const pool = testPool({ dictionaries, threads: 1, batchSize: 5 });
  const [first] = await collect(pool.map([0], { task: 'slowThreadId' }));
  // On a busy machine the worker's end may be noticed before its reply.
  await collect(pool.map([0], { task: 'exitSoon' })).catch(() => undefined);
  const records = range(5000).map((n) => ({ n, key: 'b' }));
  const enriched = await collect(pool.enrich(records, [{ dictionary: 'words', on: 'key' }]));
  expect(enriched).toEqual(records.map((record) => ({ ...record, words: 2 })));
  expect(await collect(pool.map([0], { task: 'slowThreadId' }))).not.toEqual([first]);
});

test('refuses wrong options at once, leaving nothing open', async () => {
  const creating = (options) => () => createPool({ dictionaries: unshared, ...options });
  expect(() => createPool()).toThrow(TypeError);
  expect(creating({ dictionaries: undefined })).toThrow(TypeError);
  expect(creating({ dictionaries: { ...unshared, other: 7 } })).toThrow(/dictionaries\.other/);
  expect(creating({ dictionaries: { ...unshared, other: file() } })).toThrow(failure('NOT_FOUND'));
  expect(creating({ threads: 0 })).toThrow(RangeError);
  expect(creating({ batchSize: 1.5 })).toThrow(RangeError);
  expect(creating({ worker: file('absent.js') })).toThrow(failure('NOT_FOUND', 'import.meta.url'));
  expect(mappingsOf(unshared.words)).toEqual([]);

  const bare = createPool({ dictionaries, threads: 1 });
  onTestFinished(() => bare.close());
  expect(() => bare.map([1])).toThrow(/pass `worker`/);
  const pool = shared();
  expect(() => pool.map([1], { signal: true })).toThrow(TypeError);
  for (const task of ['absent', 'toString']) {
    await expect(collect(pool.map([1], { task }))).rejects.toEqual(failure('TASK_FAILED', /no function.*'getMany'/));
  }
});
