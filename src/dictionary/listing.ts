import { addon } from '../addon.js';
import { checkObject } from '../arguments.js';
import { boundBytes, checkKey } from './packed-keys.js';
import type { Reader } from './reader.js';
import { damaged, type RowMaker } from './results.js';
import { Rows } from './rows.js';
import type { EntriesOptions, Entry, Key } from './types.js';

/** Pages start small, for a caller who wants only the first few entries, and grow for one who wants them all. */
const FIRST_PAGE = 8;
const LARGEST_PAGE = 2048;

const makeEntry: RowMaker<Entry<unknown, Key>> = (key, value, rows, row) => ({ key, value, weight: rows.weight(row) });

/** The iterator of `entries`. Between pages it holds nothing native, only the place where the next one starts. */
export class Listing implements IterableIterator<Entry<unknown, Key>> {
  readonly #reader: Reader;
  readonly #bounds: (Uint8Array | undefined)[];
  #page: Entry<unknown, Key>[] = [];
  #next = 0;
  #listed = 0;
  #resume: Uint8Array | undefined;

  constructor(reader: Reader, options: EntriesOptions) {
    checkObject('options', options);
    this.#reader = reader;
    this.#bounds = (['prefix', 'gte', 'lt'] as const).map((name) =>
      options[name] === undefined ? undefined : boundBytes(checkKey(name, options[name])),
    );
    this.#readPage();
  }

  next(): IteratorResult<Entry<unknown, Key>, undefined> {
    this.#reader.checkOpen();
    while (this.#next === this.#page.length) {
      if (this.#resume === undefined) return { done: true, value: undefined };
      this.#readPage();
    }
    return { done: false, value: this.#page[this.#next++] };
  }

  [Symbol.iterator](): this {
    return this;
  }

  #readPage(): void {
    const { slot, results, description, path } = this.#reader;
    const [prefix, gte, lt] = this.#bounds;
    const wanted = Math.min(FIRST_PAGE + 2 * this.#listed, LARGEST_PAGE);
    const rows = Rows.of(addon.list(slot, wanted, prefix, gte, lt, this.#resume));
    const last = rows.count - 1;
    const more = last >= 0 && !rows.found(last);
    this.#page = results.map(rows, makeEntry, more ? last : rows.count);
    this.#resume = more ? rows.bytes.slice(rows.keyStart(last), rows.valueStart(last)) : undefined;
    this.#next = 0;
    this.#listed += this.#page.length;
    // In a damaged file, the place to resume at could lie behind this page, for ever.
    if (this.#listed > description.size) throw damaged(path, 'its list of keys', 'it is longer than the header says');
  }
}

// With this, the iterator has `map`, `take` and the other helpers on the Node.js versions that have them.
Object.setPrototypeOf(Listing.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
