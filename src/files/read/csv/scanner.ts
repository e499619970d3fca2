import { addon } from '../../../addon.js';
import { option } from '../../../remedies.js';
import { Columns, rowsFor } from '../../../values/columns.js';
import { LineFault } from '../faults.js';
import { note, type Oddity, type Tally } from '../position.js';
import { QUOTE } from '../text/bytes.js';
import type { Dialect } from './dialect.js';

/** The words of a row, and its flags. Mirrors `CsvRow` in native/columns/csv_scanner.h. */
const [START, END, AFTER, LINE, NEXT_LINE, CELLS, USED, FLAGS, ROW_WORDS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const [TRIMMED, UNCLOSED_QUOTE, TOO_MANY_CELLS] = [1, 32, 64];
const ODDITIES: [flag: number, Oddity][] = [
  [2, 'strayQuote'],
  [4, 'backslashQuote'],
  [8, 'swallowedRows'],
  [16, 'needlessQuotes'],
];

/** Where the width of the rows is not known, there is room for this many cells at first. */
const USUAL_WIDTH = 8;

/**
 * Walks the rows of a chunk of CSV, one by one or a batch at a time. The addon scans each batch into `columns`. The row
 * in hand is described by fields that the next overwrites, so that reading it allocates nothing.
 */
export class RowScanner {
  bytes!: Buffer;
  /** What was odd in the rows so far. */
  tally!: Tally;
  /** The text of the batch's cells, and the row's place among them. */
  columns!: Columns;
  place = 0;
  /** How many cells the row has. */
  count = 0;
  /** Where the row starts, where its line end starts, and where the next row starts. */
  start = 0;
  end = 0;
  after = 0;
  /** The lines before the row, and before the next. */
  line = 0;
  lines = 0;
  /** Whether an unquoted cell of the row lost spaces. */
  trimmed = false;
  #used = 0;
  #scanned = 0;
  #rows!: Int32Array;
  #stops!: Uint32Array;
  readonly #dialect: Dialect & { trim: boolean };
  readonly #widens: boolean;

  /** With a `width`, the cells beyond it are only counted, and `columns` is always the same object. */
  constructor(bytes: Buffer, dialect: Dialect, trim: boolean, width?: number) {
    this.#dialect = { ...dialect, trim };
    this.#widens = width === undefined;
    this.reset(bytes);
    this.#makeRoom(width ?? USUAL_WIDTH);
  }

  /** Starts on another chunk. */
  reset(bytes: Buffer): void {
    this.bytes = bytes;
    this.tally = {};
    this.after = this.lines = this.#scanned = 0;
  }

  /** Moves to the next row; false at the end of the chunk. */
  next(): boolean {
    const place = this.place + 1 < this.#scanned ? this.place + 1 : 0;
    if (place === 0 && this.nextBatch() === 0) return false;
    const cells = this.#rows[place * ROW_WORDS + CELLS];
    if (!this.#widens || cells <= this.columns.width) {
      this.visit(place);
      return true;
    }
    this.#makeRoom(Math.max(cells, 2 * this.columns.width));
    return this.next();
  }

  /** Scans the rows after the batch in hand into `columns`, and returns how many. Any that is not regular must be visited. */
  nextBatch(): number {
    if (this.#scanned > 0) {
      this.after = this.afterOf(this.#scanned - 1);
      this.lines = this.#rows[(this.#scanned - 1) * ROW_WORDS + NEXT_LINE];
    }
    this.columns.reset(this.bytes);
    this.#scanned = addon.scanCsv(this.after, this.lines, this.#dialect, this.#rows, this.columns, this.#stops);
    return this.#scanned;
  }

  /** Moves to a row of the batch, and notes what is odd in it. One that does not parse is a `LineFault`. */
  visit(place: number): void {
    const flags = this.#rows[place * ROW_WORDS + FLAGS];
    this.moveTo(place);
    if (flags > TRIMMED) this.#report(flags);
  }

  /** Goes back to a row that has been visited. */
  moveTo(place: number): void {
    const rows = this.#rows;
    const at = place * ROW_WORDS;
    this.place = place;
    this.count = rows[at + CELLS];
    this.start = rows[at + START];
    this.end = rows[at + END];
    this.after = rows[at + AFTER];
    this.line = rows[at + LINE];
    this.lines = rows[at + NEXT_LINE];
    this.#used = rows[at + USED];
    this.trimmed = (rows[at + FLAGS] & TRIMMED) !== 0;
  }

  /** Whether a row of the batch has a cell for each column, some of them filled, a line end, and nothing odd. */
  isRegular(place: number): boolean {
    const rows = this.#rows;
    const at = place * ROW_WORDS;
    const fits = rows[at + CELLS] === this.columns.width && rows[at + USED] > 0;
    return fits && rows[at + FLAGS] === 0 && rows[at + END] < rows[at + AFTER];
  }

  /** `start`, `after` and `line` of any row of the batch. */
  startOf(place: number): number {
    return this.#rows[place * ROW_WORDS + START];
  }

  afterOf(place: number): number {
    return this.#rows[place * ROW_WORDS + AFTER];
  }

  lineOf(place: number): number {
    return this.#rows[place * ROW_WORDS + LINE];
  }

  /** The number by which `columns` knows the row's cell in a column. */
  cell(column: number): number {
    return column * this.columns.capacity + this.place;
  }

  /** Where the text of a cell starts and ends, less its quotes or padding: in `bytes`, unless it had escapes. */
  textStart(column: number): number {
    return this.columns.spans[2 * this.cell(column)];
  }

  textEnd(column: number): number {
    return this.columns.spans[2 * this.cell(column) + 1];
  }

  /** Where a cell begins as it is written, and where its delimiter or line end lies. */
  begin(column: number): number {
    return column === 0 ? this.start : this.stop(column - 1) + 1;
  }

  stop(column: number, place = this.place): number {
    return this.#stops[column * this.columns.capacity + place];
  }

  /** Whether a cell had escapes or line ends, so that its text is not in `bytes`. */
  isEscaped(column: number): boolean {
    return this.textEnd(column) > this.bytes.length;
  }

  /** Whether a cell was enclosed in quotes. */
  isQuoted(column: number): boolean {
    const end = this.textEnd(column);
    return this.isEscaped(column) || (end < this.stop(column) && this.bytes[end] === QUOTE);
  }

  /** The text of a cell; empty if the row is too short to have it. */
  text(column: number): string {
    return column < this.count ? this.columns.text(this.cell(column)) : '';
  }

  /** The text of every cell. */
  cells(): string[] {
    return Array.from({ length: this.count }, (_, column) => this.text(column));
  }

  /** Whether the cells from `column` on are all empty. */
  isEmptyFrom(column: number): boolean {
    return this.#used <= column;
  }

  /** Whether the row is `header` again, which it notes. Files that were joined with `cat` leave theirs among the rows. */
  repeats(header: readonly string[]): boolean {
    const repeats = header.every((name, column) => this.text(column).trim() === name);
    if (repeats) note(this.tally, 'repeatedHeader', this.line);
    return repeats;
  }

  /** What to do about a row that does not parse, if it has a backslash before a quote. */
  escapeRemedy(): string | undefined {
    const { backslashes, quotes } = this.#dialect;
    if (backslashes || !quotes || !this.bytes.subarray(this.start, this.end).includes('\\"')) return undefined;
    return `If a backslash escapes quotes in this file, as Spark writes them, pass ${option('escape', 'backslash')}`;
  }

  #report(flags: number): void {
    if (flags & TOO_MANY_CELLS) {
      const message = `the row has more than ${this.count} cells. Check ${option('delimiter')} and the file's line ends.`;
      throw new LineFault('LIMIT', message, this.line);
    }
    if (flags & UNCLOSED_QUOTE) {
      const remedy =
        this.escapeRemedy() ?? `Close it, or pass ${option('quotes', false)} if quotes are plain text in this file`;
      const problem = `the quote that opens cell ${this.count + 1} is never closed`;
      throw new LineFault('BAD_INPUT', `${problem}. ${remedy}.`, this.lines);
    }
    for (const [flag, oddity] of ODDITIES) if (flags & flag) note(this.tally, oddity, this.line);
  }

  #makeRoom(width: number): void {
    this.columns = new Columns(width, Math.min(rowsFor(width), this.bytes.length || Infinity));
    this.#rows = new Int32Array(this.columns.capacity * ROW_WORDS);
    this.#stops = new Uint32Array(this.columns.types.length);
    this.#scanned = 0;
  }
}

/** The offset after the last row of `bytes` that is surely complete, or 0. It costs little beside scanning them. */
export function afterLastRow(bytes: Buffer, dialect: Dialect): number {
  return addon.afterLastRow(bytes, dialect);
}
