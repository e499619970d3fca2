import type { Source } from '../arguments.js';

/** Enough records to hide the cost of a message, and few enough to stay in the processor's caches. */
export const DEFAULT_BATCH_SIZE = 1000;

/** How many batches a stream may have read, for each thread: running, queued, and waiting for the consumer. */
export const BATCHES_PER_THREAD = 4;

const TARGET_MILLISECONDS = 10;
const FIRST_SIZE = 16;
const MAX_GROWTH = 4;

/** The size of a stream's next batch. */
export interface Pace {
  readonly size: number;
  /** Hears how long a worker took over `count` records. */
  observe?(count: number, milliseconds: number): void;
}

/** Sizes batches by time, so that a few slow records are still spread over all threads. */
export class AdaptivePace implements Pace {
  size: number;

  constructor(source: Source<unknown>, threads: number) {
    const share = Array.isArray(source) ? Math.floor(source.length / (BATCHES_PER_THREAD * threads)) + 1 : FIRST_SIZE;
    this.size = Math.min(share, DEFAULT_BATCH_SIZE / MAX_GROWTH);
  }

  observe(count: number, milliseconds: number): void {
    if (count === 0) return;
    const fitting = Math.ceil((count * TARGET_MILLISECONDS) / milliseconds);
    this.size = Math.min(fitting, MAX_GROWTH * this.size, DEFAULT_BATCH_SIZE);
  }
}
