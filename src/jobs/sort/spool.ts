import { randomBytes } from 'node:crypto';
import { closeSync, ftruncateSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { fromSystemError, LookasideError } from '../../errors.js';

/** A spool as another thread of the process can take it up, while its owner keeps it open. */
export interface SpoolState {
  readonly directory: string;
  readonly descriptor: number;
  /** The length of each block. */
  readonly lengths: number[];
}

/** Blocks of records, in a file without a name, to be read back in the order written. */
export class Spool {
  readonly state: SpoolState;
  #size: number;

  constructor(state: SpoolState) {
    this.state = state;
    this.#size = state.lengths.reduce((sum, length) => sum + length, 0);
  }

  /** Makes an empty one, which the caller must close. */
  static create(directory: string): Spool {
    return attempt(directory, () => {
      const path = join(directory, `.lookaside-${randomBytes(8).toString('hex')}.tmp`);
      const descriptor = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
      return new Spool({ directory, descriptor, lengths: [] });
    });
  }

  append(block: Uint8Array): void {
    const { directory, descriptor, lengths } = this.state;
    attempt(directory, () => {
      for (let done = 0; done < block.length; ) {
        done += writeSync(descriptor, block, done, block.length - done, this.#size + done);
      }
    });
    this.#size += block.length;
    lengths.push(block.length);
  }

  *blocks(): Generator<Uint8Array, void> {
    const { directory, descriptor, lengths } = this.state;
    let position = 0;
    for (const length of lengths) {
      const block = Buffer.allocUnsafeSlow(length);
      for (let done = 0; done < length; ) {
        const count = attempt(directory, () => readSync(descriptor, block, done, length - done, position + done));
        if (count === 0) throw new LookasideError('IO', `A spill in ${directory} was cut short. Check the disk.`);
        done += count;
      }
      position += length;
      yield block;
    }
  }

  /** Empties it, and gives the disk back. */
  clear(): void {
    if (this.#size > 0) attempt(this.state.directory, () => ftruncateSync(this.state.descriptor));
    this.#size = this.state.lengths.length = 0;
  }

  close(): void {
    closeSync(this.state.descriptor);
  }
}

function attempt<T>(directory: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fromSystemError(error, `spill to the tmpDir ${directory}`);
  }
}
