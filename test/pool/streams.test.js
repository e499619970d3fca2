import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { collect, gate, range, sharedPool, testPool, untilFailure } from './support.js';

const same = { task: 'same' };
const shared = sharedPool({ batchSize: 4 });

/** An endless source that tells how far it has been read, and whether it was let go. */
function counter(kind) {
  const state = { read: 0, released: false };
  function* sync() {
    try {
      for (;;) yield state.read++;
    } finally {
      state.released = true;
    }
  }
  async function* async() {
    yield* sync();
  }
  return { state, source: kind === 'sync' ? sync() : async() };
}

test('keeps the order of any kind of source', async () => {
  const pool = shared();
  const numbers = range(40);
  for (const source of [numbers, new Set(numbers), numbers.values(), Readable.from(numbers)]) {
    expect(await collect(pool.map(source, { task: 'outOfStep' }))).toEqual(numbers);
  }
  expect(await collect(pool.map([], same))).toEqual([]);
});

test('gives all that a source gave, then its error, however both sides pause', async () => {
  const pool = shared();
  const steps = fc.array(fc.record({ sourcePauses: fc.boolean(), consumerPauses: fc.boolean() }), {
    maxLength: 80,
    size: 'max',
  });
  const property = fc.asyncProperty(steps, fc.boolean(), async (script, fails) => {
    async function* source() {
      for (const [n, { sourcePauses }] of script.entries()) yield sourcePauses ? nextTurn(n) : n;
      if (fails) throw new Error('the source broke');
    }
    const seen = [];
    try {
      for await (const n of pool.map(source(), same)) {
        seen.push(n);
        if (script[n].consumerPauses) await nextTurn();
      }
    } catch (error) {
      seen.push(error.message);
    }
    expect(seen).toEqual([...range(script.length), ...(fails ? ['the source broke'] : [])]);
  });
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test('answers calls of next that overlap, in order', async () => {
  const stream = shared().map(range(50), same);
  const steps = await Promise.all(range(52).map(() => stream.next()));
  expect(steps.map(({ done, value }) => (done ? 'done' : value))).toEqual([...range(50), 'done', 'done']);
});

test('a source that pauses does not hold back its records, and is destroyed by a break', async () => {
  const source = new PassThrough({ objectMode: true });
  source.write(0);
  for await (const n of shared().mapBatches(source, same)) {
    if (n === 5) break;
    source.write(n + 1);
  }
  expect(source.destroyed).toBe(true);
});

test.each(['sync', 'async'])(
  'reads a bounded way ahead of a slow consumer, and lets the %s source go',
  async (kind) => {
    const { state, source } = counter(kind);
    for await (const n of shared().map(source, same)) {
      if (n % 50 === 0) await sleep(20);
      // Four batches for each of two threads, the one being given out, and the one being gathered.
      expect(state.read - n).toBeLessThanOrEqual(40);
      if (n === 300) break;
    }
    await expect.poll(() => state.released).toBe(true);
  },
);

test('spreads a few slow records over the threads', async () => {
  const threads = await collect(testPool().map(range(6), { task: 'slowThreadId' }));
  expect(new Set(threads).size).toBe(2);
});

test('an abort rejects with its reason and stops a task that would never end', async () => {
  const pool = testPool({ threads: 1 });
  const { cells, arrivals } = gate();
  const controller = new AbortController();
  const outcome = untilFailure(pool.map([cells, cells], { task: 'spin', signal: controller.signal }));
  await expect.poll(arrivals, { timeout: 30_000 }).toBe(1);
  controller.abort('enough');
  expect(await outcome).toEqual({ results: [], error: 'enough' });
  expect(await collect(pool.map([1], same))).toEqual([1]);
  expect(arrivals()).toBe(1);
  await expect(collect(pool.map([1], { ...same, signal: controller.signal }))).rejects.toBe('enough');
});

test('an abort ends a wait for the source, and a finished stream leaves no listener', async () => {
  const pool = shared();
  const stalled = pool.map(new PassThrough(), { ...same, signal: AbortSignal.timeout(5) });
  await expect(collect(stalled)).rejects.toMatchObject({ name: 'TimeoutError' });
  const { signal } = new AbortController();
  await collect(pool.map([1], { ...same, signal }));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a source that aborts its own stream is let go too', async () => {
  const controller = new AbortController();
  const { state, source } = counter('sync');
  function* aborting() {
    for (const n of source) yield n === 6 ? controller.abort('enough') : n;
  }
  await expect(collect(shared().map(aborting(), { ...same, signal: controller.signal }))).rejects.toBe('enough');
  expect(state).toEqual({ read: 7, released: true });
});

test('close finishes the batches under way, and ends a longer stream with CLOSED', async () => {
  const pool = testPool({ batchSize: 5 });
  const { state, source } = counter('sync');
  const short = collect(pool.map(range(12), { task: 'outOfStep' }));
  const endless = untilFailure(pool.map(source, same));
  const stalled = untilFailure(pool.map(new PassThrough(), same));
  await Promise.all([pool.close(), pool[Symbol.asyncDispose]()]);

  expect(await short).toEqual(range(12));
  expect(await endless).toEqual({ results: range(state.read), error: failure('CLOSED') });
  expect(state.released).toBe(true);
  expect((await stalled).error).toEqual(failure('CLOSED'));
  await expect(collect(pool.map([], same))).rejects.toEqual(failure('CLOSED'));
});
