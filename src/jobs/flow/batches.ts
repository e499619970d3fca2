import { Readable } from 'node:stream';
import type { Source } from '../../arguments.js';
import { forEach } from './flow.js';

/** Thrown through the loop that reads the source, so that it closes the source. */
const STOP = Symbol('stop');
/** How many batches may follow each other before timers get a turn. */
const BATCHES_PER_TURN = 32;

/**
 * Reads `source` into arrays of up to `size()` items, each passed through `take` as it arrives. A source that pauses
 * does not hold back what it has given, and one that fails does so after that.
 */
export async function* batchesOf<T, U>(
  source: Source<T>,
  size: () => number,
  take: (item: T) => U,
): AsyncGenerator<U[], void> {
  let batch: U[] = [];
  let stopped = false;
  let ended = false;
  /** Set while the reading waits for a full batch to be taken. */
  let resume: (() => void) | undefined;
  let wake = (): void => {};
  let turn: NodeJS.Immediate | undefined;
  let paused = false;

  const onTurn = (): void => {
    turn = undefined;
    paused = true;
    wake();
  };
  const reading = forEach(source, (item) => {
    if (stopped) throw STOP;
    // The event loop cannot turn while the source has items at hand, so a turn means that it is waiting.
    turn ??= setImmediate(onTurn);
    if (batch.push(take(item)) < size()) return undefined;
    wake();
    return new Promise<void>((resolve, reject) => {
      resume = () => (stopped ? reject(STOP) : resolve());
    });
  });
  const over = Promise.allSettled([reading]).then(() => {
    ended = true;
    wake();
  });

  try {
    for (let count = 1; !ended || batch.length > 0; count++) {
      while (!ended && !resume && !(paused && batch.length > 0)) await new Promise<void>((resolve) => (wake = resolve));
      if (count % BATCHES_PER_TURN === 0) await new Promise(setImmediate);
      const taken = batch;
      batch = [];
      paused = false;
      if (taken.length > 0) yield taken;
      const go = resume;
      resume = undefined;
      go?.();
    }
    await reading;
  } finally {
    stopped = true;
    clearImmediate(turn);
    if (resume) {
      resume();
      await over;
    } else if (!ended && source instanceof Readable) {
      // A source that is waiting hears of the stop with its next item, which may never come. A stream can be told.
      source.destroy();
    }
  }
}
