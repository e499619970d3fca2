import { accessSync, constants } from 'node:fs';
import { addon, finishStep, type Slot } from '../addon.js';
import { fromSystemError, LookasideError } from '../errors.js';

/** Fails now, rather than at the first spill, if nothing can be spilled to `directory`. */
export function checkSpillDirectory(directory: string): void {
  try {
    accessSync(`${directory}/.`, constants.W_OK);
  } catch (error) {
    throw fromSystemError(error, `spill to the tmpDir ${directory}`);
  }
}

/**
 * The builder's external sorter, for records of any meaning. It sorts by the bytes of their keys; equal keys keep
 * their order. Its spills have no names, so nothing can leave them behind. A batch, in or out, is a run of:
 *
 *     u32 key length | u32 payload length | key | payload
 */
export class Sorter {
  #slot: Slot | undefined;
  #reading = false;

  constructor(memoryBytes: number, directory: string) {
    checkSpillDirectory(directory);
    this.#slot = addon.createSort(memoryBytes, directory);
  }

  /** Takes a copy of whole records, and sorts them on another thread. Await it before the next call. */
  async write(records: Uint8Array): Promise<void> {
    await finishStep(() => this.#live());
    addon.startSorting(this.#live(), records);
  }

  /** Ends the input, and gives the next records in order; `undefined` after the last. Await it before the next call. */
  async read(): Promise<Buffer | undefined> {
    await finishStep(() => this.#live());
    if (!this.#reading) {
      this.#reading = true;
      addon.startReading(this.#live());
      return this.read();
    }
    const batch = addon.sortedBatch(this.#live());
    if (batch.length === 0) return undefined;
    addon.startReading(this.#live());
    return batch;
  }

  /** Stops whatever still runs, and frees the memory and the spills. Closing twice is harmless. */
  close(): void {
    if (this.#slot !== undefined) addon.release(this.#slot);
    this.#slot = undefined;
  }

  #live(): Slot {
    if (this.#slot === undefined) throw new LookasideError('CLOSED', 'The sort has been closed.');
    return this.#slot;
  }
}
