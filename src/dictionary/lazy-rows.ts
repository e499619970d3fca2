import { LARGE_VALUE_BYTES } from './large-values.js';
import { type Results, ROWS_AT_ONCE } from './results.js';
import type { Rows } from './rows.js';
import type { AnyKey } from './types.js';

/** A caller that skips more rows than this wants only the odd one, which is no reason to decode those after it. */
const FEW_SKIPPED = 8;

/**
 * Decodes rows as they are asked for: small ones a run at a time, which is fast, and large ones singly, so that only
 * those in use take memory. A row that cannot be decoded fails alone. The dictionary may be closed meanwhile.
 */
export class LazyRows {
  readonly #results: Results;
  readonly #rows: Rows;
  readonly #withKeys: boolean;
  /** The values of the rows from `#first` up to `#end`, and then their keys. */
  #items: unknown[] = [];
  #first = 0;
  #end = 0;
  #runLength = ROWS_AT_ONCE;
  /** The items of large strings, by where their bytes start. Unlike an object, one can be given out many times. */
  #strings: Map<number, unknown[]> | undefined;

  constructor(results: Results, rows: Rows, withKeys: boolean) {
    results.loadShapesOf(rows);
    this.#results = results;
    this.#rows = rows;
    this.#withKeys = withKeys;
  }

  value(row: number): unknown {
    if (row < this.#first || row >= this.#end) this.#decodeFrom(row);
    return this.#items[row - this.#first];
  }

  key(row: number): AnyKey {
    if (row < this.#first || row >= this.#end) this.#decodeFrom(row);
    return this.#items[this.#end - this.#first + row - this.#first] as AnyKey;
  }

  #decodeFrom(first: number): void {
    const rows = this.#rows;
    const isLarge = (row: number) => rows.valueEnd(row) - rows.valueStart(row) >= LARGE_VALUE_BYTES;
    const most = Math.min(first + (first - this.#end > FEW_SKIPPED ? 1 : this.#runLength), rows.count);
    let end = first;
    while (end < most && !isLarge(end)) end++;
    try {
      this.#items = end > first ? this.#results.some(rows, first, end - first, this.#withKeys) : this.#large(end++);
    } catch (error) {
      if (end === first + 1) throw error;
      this.#runLength = 1;
      this.#decodeFrom(first);
      return;
    }
    this.#first = first;
    this.#end = end;
  }

  #large(row: number): unknown[] {
    const start = this.#rows.valueStart(row);
    const items = this.#strings?.get(start) ?? this.#results.some(this.#rows, row, 1, this.#withKeys);
    if (typeof items[0] === 'string') {
      this.#strings ??= new Map();
      this.#strings.set(start, items);
    }
    return items;
  }
}
