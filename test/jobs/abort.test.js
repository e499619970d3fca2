/** Every job takes a signal, and an abort leaves nothing behind. */
import { getEventListeners } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { build, open } from 'lookaside';
import { groupSort, hashJoin, mapReduce, sideInput } from 'lookaside/jobs';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { collect, counting } from './model.js';

const file = scratch();
const tmpDir = file('spills');
mkdirSync(tmpDir);
afterEach(() => expect(readdirSync(tmpDir)).toEqual([]));

let side;
beforeAll(async () => {
  await build(file('side'), ['0', '1', '2']);
  side = open(file('side'));
});

const worker = new URL('./modules/gather.js', import.meta.url);
const jobs = {
  sideInput: async function* (pairs, signal) {
    yield (await sideInput(pairs, { signal, tmpDir })).close();
  },
  hashJoin: (pairs, signal) => hashJoin(pairs, side, { signal }),
  'a full hashJoin': (pairs, signal) => hashJoin(pairs, side, { how: 'full', signal, tmpDir }),
  groupSort: (pairs, signal) => groupSort(pairs, { signal, tmpDir }).mapValues(String),
  mapReduce: (pairs, signal) => mapReduce(pairs, { worker, threads: 1, signal, tmpDir }),
  'the last job of a chain': (pairs, signal) => hashJoin(groupSort(groupSort(pairs)), side, { signal }),
  'the first job of a chain': (pairs, signal) => groupSort(hashJoin(pairs, side, { signal })),
};

describe.for(Object.keys(jobs))('%s', (name) => {
  const job = jobs[name];

  test('rejects with the reason of a signal that has aborted, or is no signal', async () => {
    await expect(collect(job([], AbortSignal.abort('enough')))).rejects.toBe('enough');
    await expect(async () => collect(job([], true))).rejects.toThrow(TypeError);
  });

  test('stops while its source is silent, and destroys that', async () => {
    const controller = new AbortController();
    const silent = new PassThrough({ objectMode: true });
    const rejected = expect(collect(job(silent, controller.signal))).rejects.toBe('enough');
    await expect.poll(() => silent.listenerCount('readable')).toBe(1);
    controller.abort('enough');
    await rejected;
    await expect.poll(() => silent.destroyed).toBe(true);
  });

  test('stops while its source never pauses, and closes that', async () => {
    const controller = new AbortController();
    let closed = false;
    function* endless() {
      try {
        setTimeout(() => controller.abort('enough'), 5);
        yield* counting(Infinity, (n) => [`${n}`, n]);
      } finally {
        closed = true;
      }
    }
    await expect(collect(job(endless(), controller.signal))).rejects.toBe('enough');
    await expect.poll(() => closed).toBe(true);
  });

  test('leaves no listener when it ends', async () => {
    const { signal } = new AbortController();
    await collect(job([], signal));
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

test('an abort frees what a job holds though nobody is reading, and no further row comes', async () => {
  const controller = new AbortController();
  const rows = jobs['a full hashJoin']([], controller.signal)[Symbol.asyncIterator]();
  await rows.next();
  expect(readdirSync(tmpDir)).toHaveLength(1);
  controller.abort('enough');
  await expect.poll(() => readdirSync(tmpDir)).toEqual([]);
  await expect(rows.next()).rejects.toBe('enough');
});

test('an abort ends a wait for a callback', async () => {
  const sorted = groupSort([['k', 1]], { signal: AbortSignal.timeout(20) });
  const stuck = sorted.mapValues(() => sleep(1e6, 0, { ref: false }));
  await expect(collect(stuck)).rejects.toMatchObject({ name: 'TimeoutError' });
});
