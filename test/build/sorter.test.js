import { tmpdir } from 'node:os';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sorter } from '../../dist/build/sorter.js';
import { seeded } from '../support/random.js';

function record(key, payload) {
  const head = new Uint32Array([key.length, payload.length]);
  return Buffer.concat([new Uint8Array(head.buffer), key, payload]);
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
      const joined = (list) => Buffer.concat(list.map(({ bytes }) => bytes));

      const sorter = new Sorter(memoryBytes, tmpdir());
      for (let at = 0; at < count; at += 7000) await sorter.write(joined(items.slice(at, at + 7000)));
      const batches = [];
      for (let batch = await sorter.read(); batch; batch = await sorter.read()) batches.push(batch);
      sorter.close();
      expect(Buffer.concat(batches).equals(joined(items.sort((a, b) => a.key.compare(b.key))))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 60 });
});
