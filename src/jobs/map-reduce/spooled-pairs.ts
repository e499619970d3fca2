import { flatten } from '../../streams/batches.js';
import type { Pair } from '../pairs.js';
import type { PairReader } from '../sort/pair-reader.js';
import { Spool, type SpoolState } from '../sort/spool.js';
import type { SpooledPairs } from './messages.js';

/** The records, a block at a time. */
export function* blocksOf({ spool, tail }: SpooledPairs): Iterable<Uint8Array> {
  yield* new Spool(spool).blocks();
  yield tail;
}

/** The pairs, decoded one at a time. */
export function pairsOf(pairs: SpooledPairs, reader: PairReader): Iterable<Pair> {
  function* batches(): Iterable<Iterable<Pair>> {
    for (const block of blocksOf(pairs)) yield reader.pairs(block);
  }
  return flatten(batches()) as Iterable<Pair>;
}

/**
 * Lends out a job's spools. The main thread owns them all, because a file that a worker opens is closed
 * when that worker ends.
 */
export class Spools {
  readonly #directory: string;
  readonly #all: Spool[] = [];
  readonly #free: SpoolState[] = [];

  constructor(directory: string) {
    this.#directory = directory;
  }

  /** An empty one. */
  take(): SpoolState {
    if (this.#free.length === 0) {
      const spool = Spool.create(this.#directory);
      this.#all.push(spool);
      return spool.state;
    }
    return this.#free.pop() as SpoolState;
  }

  giveBack(state: SpoolState): void {
    new Spool(state).clear();
    this.#free.push(state);
  }

  /** No worker may be running: a descriptor's number is used again at once, by any file. */
  close(): void {
    for (const spool of this.#all.splice(0)) spool.close();
  }
}
