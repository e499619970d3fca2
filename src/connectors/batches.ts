import type { Source } from '../arguments.js';
import { failure } from './failure.js';

/** The default of every `batchSize`. */
export const BATCH_SIZE = 1000;

/** A batch of large items goes out early, at this size: half of what a YDB column table takes in one block. */
const BATCH_BYTES = 4 << 20;

/** Where `writeInBatches` writes. */
export interface Sink<Encoded> {
  /** For messages, as in `Hazelcast map 'cities'`. */
  name: string;
  /** Converts one item, or throws. */
  encode(item: unknown): Encoded;
  /** About how much of a request the item takes, where requests are limited. */
  bytes?(item: Encoded): number;
  /** Stores a batch. A failure may leave any part of it stored. */
  send(batch: Encoded[]): Promise<void>;
}

/**
 * Sends `items` to `sink` and returns how many there were. One batch travels while the next is collected, and never
 * two, so that the last value of a repeated key wins and a failure can say exactly which rows are safe.
 * An error thrown by `items` itself passes unchanged.
 */
export async function writeInBatches<Encoded>(
  items: Source<unknown>,
  batchSize: number,
  sink: Sink<Encoded>,
): Promise<number> {
  let batch: Encoded[] = [];
  let batchBytes = 0;
  let row = 0;
  let written = 0;
  let failed: Error | undefined;
  let sending = Promise.resolve();

  const settle = async () => {
    await sending;
    if (failed) throw failed;
  };
  const flush = async () => {
    await settle();
    const { length } = batch;
    sending = sink.send(batch).then(
      () => {
        written += length;
      },
      (error) => {
        const outcome = `${written} rows were written, and some of the next ${length} may have been.`;
        failed = failure(`write to ${sink.name}`, error, outcome);
      },
    );
    batch = [];
    batchBytes = 0;
  };

  try {
    for await (const item of items) {
      if (failed) throw failed;
      row++;
      let encoded: Encoded;
      try {
        encoded = sink.encode(item);
      } catch (error) {
        await settle();
        throw failure(`write row ${row} to ${sink.name}`, error, `${written} rows were written.`);
      }
      const bytes = sink.bytes?.(encoded) ?? 0;
      if (batch.length > 0 && batchBytes + bytes > BATCH_BYTES) await flush();
      batchBytes += bytes;
      if (batch.push(encoded) === batchSize) await flush();
    }
    if (batch.length > 0) await flush();
    await settle();
    return written;
  } finally {
    // Nothing is still being written once the caller hears of a failure.
    await sending;
  }
}
