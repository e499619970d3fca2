import { tmpdir } from 'node:os';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sorter } from '../../dist/build/sorter.js';
import { seeded } from '../support/random.js';

function record(key, payload) {
  const head = new Uint32Array([key.length, payload.length]);
  return Buffer.concat([new Uint8Array(head.buffer), key, payload]);
}

const joined = (items) => Buffer.concat(items.map(({ bytes }) => bytes));
const byKey = (a, b) => a.key.compare(b.key);

async function readAll(sorter) {
  const batches = [];
  for (let batch = await sorter.read(); batch; batch = await sorter.read()) batches.push(batch);
  sorter.close();
  return Buffer.concat(batches);
}

test('the sorter is a stable sort by bytes, at any budget', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.constantFrom(0, 1, 40, 20_000),
    fc.constantFrom(1 << 14, 1 << 18, 1 << 26),
    async (seed, count, memoryBytes) => {
      const random = seeded(seed);
      // Long shared starts, zeros and repeats are what a radix sort gets wrong.
      const start = Buffer.alloc(random(20), random(2));
      const alphabet = [[0], [0, 1, 255], [...Array(256).keys()]][random(3)];
      const items = Array.from({ length: count }, (_, n) => {
        const key = Buffer.concat([
          start,
          Buffer.from(Array.from({ length: random(18) }, () => alphabet[random(alphabet.length)])),
        ]);
        return { key, bytes: record(key, Buffer.from(`${n}`.padEnd(random(3000) === 0 ? 70_000 : 0))) };
      });

      const sorter = new Sorter(memoryBytes, tmpdir());
      for (let at = 0; at < count; at += 7000) await sorter.write(joined(items.slice(at, at + 7000)));
      expect((await readAll(sorter)).equals(joined(items.sort(byKey)))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 60 });
});

test('runs that are held, spilled or larger than a buffer merge into one stable order', async () => {
  const random = seeded(9);
  // Half of the budget holds two of the first buffers. The long record makes the next ones grow, and spills those.
  const items = Array.from({ length: 20_000 }, (_, n) => {
    const key = Buffer.from(`${n < 10_000 ? 'user:' : 'usa'}${random(5000)}`);
    return { key, bytes: record(key, Buffer.from(`${n}`.padEnd(n === 15_000 ? 9 << 20 : 2000))) };
  });
  for (const count of [14_000, items.length]) {
    const given = items.slice(0, count);
    const sorter = new Sorter(48 << 20, tmpdir());
    await sorter.write(joined(given));
    expect((await readAll(sorter)).equals(joined(given.sort(byKey)))).toBe(true);
  }
});
