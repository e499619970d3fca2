import { flatten } from '../flow/batches.js';
import type { Pair } from '../pairs.js';
import type { PairReader } from '../sort/pair-reader.js';
import { Spool, type SpoolState } from '../sort/spool.js';
import type { Parcel } from './messages.js';

/** The records of a parcel, a block at a time. */
export function* blocksOf({ spool, tail }: Parcel): Iterable<Uint8Array> {
  yield* new Spool(spool).blocks();
  yield tail;
}

/** The pairs of a parcel. */
export function pairsOf(parcel: Parcel, reader: PairReader): Iterable<Pair> {
  function* batches(): Iterable<Iterable<Pair>> {
    for (const block of blocksOf(parcel)) yield reader.pairs(block);
  }
  return flatten(batches()) as Iterable<Pair>;
}

/**
 * Lends out the spools of a job's parcels. The main thread owns them all, because a file that a worker opens is closed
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
