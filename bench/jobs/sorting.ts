/**
 * The work that `groupSort` and GNU sort both do: order each key's readings by time, and fold them into a checksum
 * that depends on that order. As a script, it does our side and prints its time, its peak memory and its digest.
 */
import { fileURLToPath } from 'node:url';
import { groupSort } from '../../dist/jobs/index.js';
import { scramble } from '../data.js';

/** The memory that both sides get. */
export const MEMORY_MIB = 256;

/** Half of the pairs have one key, and the rest about ten to a key. No two have the same time. */
export function* readings(count: number): Generator<[sensor: string, time: number]> {
  for (let n = 0; n < count; n++) yield [n % 2 ? 'sensor:hot' : `sensor:${scramble(~n) % (count / 20)}`, scramble(n)];
}

/** Adds a number to a checksum. */
export const mix = (sum: number, next: number): number => (Math.imul(sum, 31) + next) | 0;

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [count, tmpDir] = process.argv.slice(2);
  const start = performance.now();
  const sorted = groupSort(readings(Number(count)), { orderBy: (time) => time, memoryBytes: MEMORY_MIB << 20, tmpDir });
  let digest = 0;
  for await (const [, sum] of sorted.foldLeftByKey(0, mix)) digest = mix(digest, sum);
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, peakBytes: process.resourceUsage().maxRSS * 1024, digest }));
}
