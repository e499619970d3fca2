/** The data that several suites share. Real lists come from Debian's packages; the rest is seeded. */
import { readFileSync } from 'node:fs';
import { debian } from '../scripts/tools/peers.js';

/** Scrambles a 32-bit integer. No two give the same result. */
export function scramble(n: number): number {
  const first = Math.imul(n ^ (n >>> 16), 0x7feb352d);
  const second = Math.imul(first ^ (first >>> 15), 0x846ca68b);
  return (second ^ (second >>> 16)) >>> 0;
}

/** A seeded source of integers: `random(n)` is one from 0 up to `n`. */
export function seeded(seed: number): (below: number) => number {
  let count = scramble(seed);
  return (below) => Math.floor((scramble(++count) / 2 ** 32) * below);
}

const words = Buffer.alloc(20);

/** The key of entry `n`: about 15 bytes, in no order. */
export function keyOf(n: number): string {
  return `user:${scramble(n)}`;
}

/** The value of entry `n`: 40 bytes. */
export function textOf(n: number): string {
  words.writeUInt32BE(n, 0);
  words.writeUInt32BE(scramble(n + 1), 4);
  words.writeUInt32BE(scramble(~n), 8);
  words.writeUInt32BE(scramble(n ^ 0x55555555), 12);
  words.writeUInt32BE(scramble(n * 3), 16);
  return words.toString('hex');
}

/** The first `count` entries. */
export function* pairs<V>(count: number, value: (n: number) => V): Generator<[string, V]> {
  for (let n = 0; n < count; n++) yield [keyOf(n), value(n)];
}

/** The same strings as a parser would give them: flat, fresh, and not yet hashed by the engine. */
export function fresh<T extends string | string[]>(strings: readonly T[]): T[] {
  return JSON.parse(JSON.stringify(strings)) as T[];
}

/** Debian's word lists, by package. */
export const WORD_LISTS = {
  'wamerican-insane': '/usr/share/dict/american-english-insane',
  wpolish: '/usr/share/dict/polish',
} as const;

/** The path of a word list. */
export function wordListPath(name: keyof typeof WORD_LISTS): string {
  return debian(name, WORD_LISTS[name]);
}

/** The lines of a file. */
export function linesOf(path: string): string[] {
  return readFileSync(path, 'utf8').split('\n').filter(Boolean);
}

/** codespell's lower-case misspellings that have one correction, as `[typed, intended]`. */
export function misspellings(): [string, string][] {
  const path = debian('codespell', '/usr/lib/python3/dist-packages/codespell_lib/data/dictionary.txt');
  return linesOf(path).flatMap((line): [string, string][] => {
    const found = /^([a-z]+)->([a-z]+)$/.exec(line);
    return found ? [[found[1], found[2]]] : [];
  });
}

/** `count` of the items, evenly spaced. */
export function spread<T>(items: readonly T[], count: number): T[] {
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}
