import { addon } from '../addon.js';
import type { ByteWriter } from '../values/byte-writer.js';
import { listColumns } from '../values/column-list.js';
import { BATCH_ROWS, type Column } from '../values/columns.js';

/** Which columns make an entry. */
export interface EntryLayout {
  /** Text: one for each part of the key, and with `ranges` one more for the end. */
  key: Column[];
  ranges: boolean;
  /** With a `shape`, the fields of an object. Without one, a single column is the value, and none stands for `true`. */
  value: Column[];
  /** What the build's `shapeOf` gave for the fields' names. */
  shape?: Uint8Array;
}

/** Packs rows of columns as a build's entries, in any thread, with native/columns/entry_packer.h. */
export class EntryPacker {
  readonly #layout: object;
  readonly #rows = new Uint32Array(BATCH_ROWS);
  readonly #weights = new Float64Array(BATCH_ROWS);
  readonly #numbers = new Float64Array(BATCH_ROWS);
  #count = 0;

  constructor({ key, ranges, value, shape = new Uint8Array(0) }: EntryLayout) {
    this.#layout = { columns: listColumns([...key, ...value]), keyColumns: key.length, ranges, shape };
  }

  /** Chooses a row of the columns, at most `BATCH_ROWS` before each `pack`. Errors call it by its `number`. */
  choose(row: number, weight: number, number: number): void {
    this.#rows[this.#count] = row;
    this.#weights[this.#count] = weight;
    this.#numbers[this.#count++] = number;
  }

  /** Appends the chosen rows to `out`. Each that the addon cannot pack is given to `decline` in its turn. */
  pack(out: ByteWriter, decline: (row: number, weight: number, number: number) => void): void {
    const rows = this.#rows.subarray(0, this.#count);
    this.#count = 0;
    for (let next = 0; next < rows.length; next++) {
      next += addon.packEntries(this.#layout, rows, this.#weights, this.#numbers, next, out);
      if (next < rows.length) decline(rows[next], this.#weights[next], this.#numbers[next]);
    }
  }
}
