import { optionsChecker } from '../arguments.js';
import { boundBytes } from './ill-formed.js';
import { joinKey } from './key-parts.js';
import { Pager } from './pages.js';
import { readRange } from './points.js';
import type { Reader } from './reader.js';
import type { RowMaker } from './results.js';
import type { AnyKey, EntriesOptions, Entry, Key } from './types.js';

const checkOptions = optionsChecker<EntriesOptions>('entries', { prefix: true, gte: true, lt: true });

const makeEntry: RowMaker<Entry<unknown, AnyKey>> = (key, value, rows, row) => ({
  key,
  value,
  weight: rows.weight(row),
});

const makeRange: RowMaker<Entry<unknown, AnyKey>> = (parts, value, rows, row) => ({
  ...readRange(parts as Key[]),
  value,
  weight: rows.weight(row),
});

/** The iterator of `entries`. Unlike a generator, it checks its arguments at once, and its dictionary at every step. */
export class Listing implements IterableIterator<Entry<unknown, AnyKey>> {
  readonly #reader: Reader;
  readonly #pager: Pager;
  #entries: Entry<unknown, AnyKey>[] = [];
  #next = 0;

  constructor(reader: Reader, options: EntriesOptions) {
    checkOptions(options);
    const bounds = (['prefix', 'gte', 'lt'] as const).map((name) =>
      options[name] === undefined ? undefined : boundBytes(joinKey(name, options[name], reader.description)),
    );
    this.#reader = reader;
    this.#pager = new Pager(reader, bounds);
    this.#readPage();
  }

  next(): IteratorResult<Entry<unknown, AnyKey>, undefined> {
    this.#reader.checkOpen();
    while (this.#next === this.#entries.length) {
      if (this.#pager.done) return { done: true, value: undefined };
      this.#readPage();
    }
    return { done: false, value: this.#entries[this.#next++] };
  }

  [Symbol.iterator](): this {
    return this;
  }

  #readPage(): void {
    const { rows, count } = this.#pager.read();
    try {
      const { results, description } = this.#reader;
      this.#entries = results.map(rows, description.ranges ? makeRange : makeEntry, count);
    } catch (error) {
      // Going on would skip this page without a word.
      this.#pager.done = true;
      throw error;
    }
    this.#next = 0;
  }
}

// With this, the iterator has `map`, `take` and the other helpers on the Node.js versions that have them.
Object.setPrototypeOf(Listing.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
