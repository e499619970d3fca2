/** Contestants for `race` that look keys up. */
import { fresh } from './data.js';

/** How many keys a batched call gets. */
export const BATCH = 250;
/** The rounds of a race, with the one that warms up. */
const ROUNDS = 6;

/** Reads a little of every answer, so that none can be skipped, and so that two sides can be compared. */
export type Digest<V> = (value: V) => number;

/** For the values of `textOf`. */
export const digestText: Digest<string> = (text) => text.charCodeAt(7) + 256 * text.charCodeAt(39);

/**
 * Other keys for each round, so that no cache remembers them, and the same for every contestant. Each gets strings of
 * its own, made beforehand, as a parser would hand them over.
 *
 * With `'reused'` strings, every round asks with the very same ones instead. The engine keeps a string's hash in it, so
 * that is a `Map` at its best.
 */
export class Workload<V, K extends string | string[] = string> {
  readonly #rounds: () => K[][];

  constructor(
    readonly count: number,
    pick: () => K,
    readonly digest: Digest<V>,
    strings: 'fresh' | 'reused' = 'fresh',
  ) {
    const rounds = Array.from({ length: strings === 'fresh' ? ROUNDS : 1 }, () => Array.from({ length: count }, pick));
    this.#rounds = () => (strings === 'fresh' ? rounds.map(fresh) : Array(ROUNDS).fill(fresh(rounds[0])));
  }

  /** Calls `get` for each key. */
  single(get: (key: K) => V | undefined): () => number {
    const rounds = this.#rounds();
    return () => {
      let sum = 0;
      for (const key of rounds.pop() ?? []) {
        const value = get(key);
        if (value !== undefined) sum += this.digest(value);
      }
      return sum;
    };
  }

  /** Calls `getMany` for each batch. */
  batched(getMany: (keys: K[]) => (V | undefined)[]): () => number {
    const rounds = this.#batches();
    return () => (rounds.pop() ?? []).reduce((sum, keys) => sum + this.#sum(getMany(keys)), 0);
  }

  /** Awaits `getMany` for each batch. */
  remote(getMany: (keys: K[]) => Promise<(V | null)[]>): () => Promise<number> {
    const rounds = this.#batches();
    return async () => {
      let sum = 0;
      for (const keys of rounds.pop() ?? []) sum += this.#sum(await getMany(keys));
      return sum;
    };
  }

  #batches(): K[][][] {
    const starts = Array.from({ length: Math.ceil(this.count / BATCH) }, (_, i) => i * BATCH);
    return this.#rounds().map((keys) => starts.map((start) => keys.slice(start, start + BATCH)));
  }

  #sum(values: (V | null | undefined)[]): number {
    let sum = 0;
    for (const value of values) if (value !== undefined && value !== null) sum += this.digest(value);
    return sum;
  }
}
