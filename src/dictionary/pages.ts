import { addon } from '../addon.js';
import type { Reader } from './reader.js';
import { damaged } from './results.js';
import { Rows } from './rows.js';

const PAGE_ROWS = 2048;

/** Some entries, undecoded: the first `count` of `rows`. */
export interface Page {
  rows: Rows;
  count: number;
}

/** All of a dictionary's entries, in pages that outlast other queries. Throws unless they are as many as it claims. */
export function* pagesOf(reader: Reader): Generator<Page, void> {
  const { size } = reader.description;
  let listed = 0;
  let resume: Uint8Array | undefined;
  do {
    const rows = new Rows(
      Rows.of(addon.list(reader.slot, PAGE_ROWS, undefined, undefined, undefined, resume)).detach(),
    );
    const last = rows.count - 1;
    resume = last >= 0 && !rows.found(last) ? rows.bytes.slice(rows.keyStart(last), rows.valueStart(last)) : undefined;
    const count = resume ? last : rows.count;
    listed += count;
    if (resume ? listed > size : listed !== size) {
      throw damaged(reader.path, 'its list of keys', `the header says ${size}, and ${listed} were found`);
    }
    yield { rows, count };
  } while (resume);
}
