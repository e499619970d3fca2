import { addon } from '../addon.js';
import type { Reader } from './reader.js';
import { damaged } from './results.js';
import { Rows } from './rows.js';

/** Pages start small, for a caller who wants only the first few entries, and grow for one who wants them all. */
const FIRST_PAGE = 8;
const LARGEST_PAGE = 2048;

/** Some entries, undecoded: the first `count` of `rows`. */
export interface Page {
  rows: Rows;
  count: number;
}

/** A listing's prefix, least key and limit. */
export type Bounds = readonly (Uint8Array | undefined)[];

/** Reads a listing page by page. Between pages it holds nothing native, only the place where the next one starts. */
export class Pager {
  done = false;
  #listed = 0;
  #resume: Uint8Array | undefined;

  constructor(
    private readonly reader: Reader,
    private readonly bounds: Bounds = [],
  ) {}

  /** The next page, which may last only until this thread's next query. */
  read(): Page {
    const { slot, description, path } = this.reader;
    const [prefix, gte, lt] = this.bounds;
    const wanted = Math.min(FIRST_PAGE + 2 * this.#listed, LARGEST_PAGE);
    const rows = Rows.of(addon.list(slot, wanted, prefix, gte, lt, this.#resume));
    const last = rows.count - 1;
    const done = last < 0 || rows.found(last);
    const count = done ? rows.count : last;
    const listed = this.#listed + count;
    // In a damaged file, the place to resume at could lie behind this page, for ever, or beyond some entries.
    if (listed > description.size || (done && listed < description.size && !(prefix || gte || lt))) {
      throw damaged(path, 'its list of keys', `the header says ${description.size}, and ${listed} were found`);
    }
    this.#resume = done ? undefined : rows.bytes.slice(rows.keyStart(last), rows.valueStart(last));
    this.#listed = listed;
    this.done = done;
    return { rows, count };
  }
}

/** All of a dictionary's entries, in pages that outlast other queries. */
export function* pagesOf(reader: Reader): Generator<Page, void> {
  for (const pager = new Pager(reader); !pager.done; ) {
    const { rows, count } = pager.read();
    yield { rows: new Rows(rows.detach()), count };
  }
}
