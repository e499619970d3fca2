import type { PackedKeys } from '../dictionary/packed-keys.js';

/** The most queries that learning looks at. */
export const SAMPLE_SIZE = 20_000;

/** A longer key is no record, and would only fill the memory. */
const LONGEST_KEY = 4096;

/**
 * A bottom-k sample: the distinct keys with the least hashes. It depends on which keys there are, and not on their
 * order, on their repeats, or on how they were dealt out.
 */
export class KeySample {
  /** By a key's bytes as Latin-1, its hash. */
  #hashes = new Map<string, number>();
  /** No greater hash can make the sample any more. */
  #threshold = Infinity;

  add({ bytes, spans, count }: PackedKeys): void {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let key = 0; key < count; key++) {
      const start = spans[2 * key];
      const end = spans[2 * key + 1];
      if (start >= end || end - start > LONGEST_KEY) continue;
      const hash = hashOf(buffer, start, end);
      if (hash > this.#threshold) continue;
      if (this.#hashes.set(buffer.toString('latin1', start, end), hash).size < 2 * SAMPLE_SIZE) continue;
      const least = this.#least();
      this.#hashes = new Map(least);
      this.#threshold = least[SAMPLE_SIZE - 1][1];
    }
  }

  /** In the order of their hashes, so that any first few are a sample too. */
  keys(): Uint8Array[] {
    return this.#least().map(([key]) => Buffer.from(key, 'latin1'));
  }

  #least(): [key: string, hash: number][] {
    return [...this.#hashes].sort((a, b) => a[1] - b[1] || (a[0] < b[0] ? -1 : 1)).slice(0, SAMPLE_SIZE);
  }
}

/** FNV-1a, and then a mix that lets the last bytes reach every bit. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 2;
}
