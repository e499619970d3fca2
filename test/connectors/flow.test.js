import { setImmediate as turn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { writeInBatches } from '../../dist/connectors/batches.js';
import { interleave } from '../../dist/connectors/interleave.js';
import { failure } from '../support/errors.js';
import { collect, times } from './support/collect.js';

describe('interleave', () => {
  test('reads one page ahead in each open part, and closes them on leaving', async () => {
    let produced = 0;
    let closed = 0;
    const pages = interleave(times(10, Number), 3, async function* () {
      try {
        for (;;) yield produced++;
      } finally {
        closed++;
      }
    });
    await pages.next();
    await turn();
    expect(produced).toBe(1 + 3);
    await pages.return();
    expect(closed).toBe(3);
  });

  test('reports one error when every part fails', async () => {
    const pages = interleave(['a', 'b'], 2, async function* (part) {
      yield part;
      throw new Error(part);
    });
    await expect(collect(pages)).rejects.toThrow('a');
  });
});

describe('writeInBatches', () => {
  const sink = (send) => ({ name: 'the sink', encode: (item) => item, send });

  test('takes at most two batches from the source while one is stuck, and closes it on failure', async () => {
    let taken = 0;
    const source = (function* () {
      for (;;) yield taken++;
    })();
    const writing = writeInBatches(
      source,
      10,
      sink(() => turn().then(() => Promise.reject(new Error('full')))),
    );
    const message = 'Cannot write to the sink: full. 0 rows were written, and some of the next 10 may have been.';
    await expect(writing).rejects.toEqual(failure('IO', message));
    expect([taken, source.next().done]).toEqual([20, true]);
  });

  test("passes on the source's own error, once the batch under way is stored", async () => {
    const error = new Error('mine');
    const stored = [];
    function* source() {
      yield* [1, 2, 3];
      throw error;
    }
    await expect(
      writeInBatches(
        source(),
        2,
        sink((batch) => turn().then(() => stored.push(batch))),
      ),
    ).rejects.toBe(error);
    expect(stored).toEqual([[1, 2]]);
  });
});
