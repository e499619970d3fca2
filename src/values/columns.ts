import { ByteWriter } from './byte-writer.js';

/** What a cell holds. Mirrors `CellType` in native/columns/columns.h. */
export const CellType = {
  Null: 0,
  /** A span of UTF-8, which a writer quotes or escapes as its format needs. */
  Text: 1,
  /** A span that is in the output's syntax already, such as a row as it came in. A writer copies it. */
  Raw: 2,
  False: 3,
  True: 4,
  /** A signed 64-bit integer. */
  Integer: 5,
  /** A double. To be printed, it must be one that `isPrintable`. */
  Double: 6,
  /** A value that a kernel has left to TypeScript. No writer takes it. */
  Pending: 7,
} as const;

/** One of the types of cells. */
export type CellType = (typeof CellType)[keyof typeof CellType];

/**
 * The most rows in a batch: enough to pay for its calls, and few enough to stay in cache. A power of two would make
 * the cells of a row compete for one set of that cache.
 */
export const BATCH_ROWS = 1000;

/** Wide rows make a batch shorter, so that it has no more cells than this. */
const BATCH_CELLS = 100_000;

const NO_BYTES = Buffer.alloc(0);

/** The capacity of a batch of this many columns. */
export function rowsFor(width: number): number {
  return Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / width));
}

/** One of some `Columns`. */
export interface Column {
  columns: Columns;
  column: number;
}

/** Whether the addon can print a double: JavaScript gives it no exponent, and its integer part is exact. */
export function isPrintable(number: number): boolean {
  const size = Math.abs(number);
  return size === 0 || (size >= 1e-6 && size <= Number.MAX_SAFE_INTEGER);
}

/**
 * A batch of rows as columns of typed cells: what the addon's kernels fill and read, so that no row becomes JavaScript
 * values on its way from one format to another.
 *
 * Cell `column * capacity + row` has a type and eight bytes, which hold a number or the start and end of a span. As in
 * Arrow's string views, text stays where it came in, in `source`. Text that had to be made lies in `heap`, whose offsets
 * go on from the end of `source`. So set the source before any cell.
 */
export class Columns {
  source: Buffer = NO_BYTES;
  readonly heap = new ByteWriter(1 << 10);
  readonly types: Uint8Array;
  /** Three views of the cells' bytes. */
  readonly spans: Uint32Array;
  readonly integers: BigInt64Array;
  readonly doubles: Float64Array;

  /** Makes `width` columns, each with room for `capacity` rows. */
  constructor(
    readonly width: number,
    readonly capacity: number,
  ) {
    this.types = new Uint8Array(width * capacity);
    this.doubles = new Float64Array(width * capacity);
    this.spans = new Uint32Array(this.doubles.buffer);
    this.integers = new BigInt64Array(this.doubles.buffer);
  }

  /** Starts another batch, whose text lies in `source`. */
  reset(source: Buffer = NO_BYTES): void {
    this.source = source;
    this.heap.clear();
  }

  /** Each of the columns. */
  list(): Column[] {
    return Array.from({ length: this.width }, (_, column) => ({ columns: this, column }));
  }

  setDouble(cell: number, number: number): void {
    this.types[cell] = CellType.Double;
    this.doubles[cell] = number;
  }

  setSpan(cell: number, type: CellType, start: number, end: number): void {
    this.types[cell] = type;
    this.spans[2 * cell] = start;
    this.spans[2 * cell + 1] = end;
  }

  /** Makes a cell of what has been written to the heap since that had the length `start`. */
  setWritten(cell: number, type: CellType, start: number): void {
    this.setSpan(cell, type, this.source.length + start, this.source.length + this.heap.length);
  }

  /** Puts `text` in the heap. Half a surrogate pair becomes U+FFFD. */
  setText(cell: number, type: CellType, text: string): void {
    const start = this.heap.length;
    if (!this.heap.writeText(text)) this.heap.writeText(text.toWellFormed());
    this.setWritten(cell, type, start);
  }

  /** Fills a cell with any value. One that no cell holds is left pending, and put in the same place of `pending`. */
  setValue(cell: number, value: unknown, pending: unknown[]): void {
    if (typeof value === 'string' && value.isWellFormed()) this.setText(cell, CellType.Text, value);
    else if (typeof value === 'number') this.setDouble(cell, value);
    else if (typeof value === 'boolean') this.types[cell] = value ? CellType.True : CellType.False;
    else this.types[cell] = value === null || value === undefined ? CellType.Null : CellType.Pending;
    if (this.types[cell] === CellType.Pending) pending[cell] = value;
  }

  /** The reverse of `setValue`. An integer is a number where that is exact. */
  value(cell: number, pending: readonly unknown[]): unknown {
    const type = this.types[cell];
    if (type === CellType.Text || type === CellType.Raw) return this.text(cell);
    if (type === CellType.Double) return this.doubles[cell];
    if (type === CellType.Pending) return pending[cell];
    if (type !== CellType.Integer) return type === CellType.Null ? null : type === CellType.True;
    const number = (this.spans[2 * cell + 1] | 0) * 2 ** 32 + this.spans[2 * cell];
    return Number.isSafeInteger(number) ? number : this.integers[cell];
  }

  /** The bytes of a cell that is a span, not copied. */
  bytes(cell: number): Buffer {
    const { length } = this.source;
    const start = this.spans[2 * cell];
    const end = this.spans[2 * cell + 1];
    return end <= length ? this.source.subarray(start, end) : this.heap.bytes.subarray(start - length, end - length);
  }

  /** The text of a cell that is a span. */
  text(cell: number): string {
    const end = this.spans[2 * cell + 1];
    const before = end > this.source.length ? this.source.length : 0;
    const bytes = end > this.source.length ? this.heap.bytes : this.source;
    return bytes.toString(undefined, this.spans[2 * cell] - before, end - before);
  }
}
