import { show } from '../../arguments.js';
import type { Key } from '../../dictionary/types.js';
import { LookasideError } from '../../errors.js';
import type { Cursor } from '../../streams/cursor.js';
import { type Pair, sameKey } from '../pairs.js';

/** What `reduce` gets: one key's values, taken from an input that never waits. */
export class GroupValues implements IterableIterator<unknown> {
  readonly #cursor: Cursor<Pair>;
  readonly #key: Key;
  #state: 'open' | 'finished' | 'closed' = 'open';

  constructor(cursor: Cursor<Pair>, key: Key) {
    this.#cursor = cursor;
    this.#key = key;
  }

  next(): IteratorResult<unknown, undefined> {
    if (this.#state === 'closed') throw this.#gone();
    const cursor = this.#cursor;
    if (cursor.ready() && cursor.item !== undefined && sameKey(cursor.item[0], this.#key)) {
      return { done: false, value: cursor.take()[1] };
    }
    this.#state = 'finished';
    return { done: true, value: undefined };
  }

  /** A second loop would quietly see nothing, and a sum divided by a count would be wrong. */
  [Symbol.iterator](): this {
    if (this.#state !== 'open') throw this.#gone();
    return this;
  }

  /** Keeps a late reader from taking the next key's values. */
  close(): void {
    this.#state = 'closed';
  }

  #gone(): LookasideError {
    const message = `The values of ${show(this.#key)} are good for one pass. To keep them, copy them with [...values].`;
    return new LookasideError('CLOSED', message);
  }
}

// Lends it `reduce`, `toArray` and the other iterator helpers, where Node.js has them.
Object.setPrototypeOf(GroupValues.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
