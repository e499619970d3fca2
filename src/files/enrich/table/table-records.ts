import { links } from '../../../lookup/check.js';
import type { BatchKeys } from '../../../lookup/keys.js';
import { BATCH_ROWS } from '../../../values/columns.js';
import { type Dialect, LINES } from '../../read/csv/dialect.js';
import { tooManyCells } from '../../read/csv/layout.js';
import { RowScanner } from '../../read/csv/scanner.js';
import { note } from '../../read/position.js';
import { EMPTY } from '../../read/text/bytes.js';
import { CellKeys } from '../cell-keys.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';

/** How a table is read. */
export interface TableReading {
  dialect: Dialect;
  /** The cells that each row should have. */
  width: number;
  trim: boolean | undefined;
  ragged: boolean;
  /** For each lookup, the columns of its key. */
  keys: number[][];
}

/** Reads the rows of CSV, TSV or plain lines as batches of records. */
export class TableRecords {
  /** Its columns hold the cells of the batch in hand, among them those of blank lines, which are no records. */
  readonly scanner: RowScanner;
  /** For each record of the batch, its place among the scanner's rows. */
  readonly places = new Uint32Array(BATCH_ROWS);
  /** The records of the batch whose rows are not regular. */
  irregular: number[] = [];
  readonly #reading: TableReading;
  readonly #keys: CellKeys[];
  /** For each lookup, whether a key has the spaces around its cell, though the scanner drops them. */
  readonly #keepsSpaces: boolean[];
  readonly #lines = new Int32Array(BATCH_ROWS);
  readonly #admits: ((row: RowScanner) => boolean) | undefined;

  /** With `admits`, only the rows that pass it are records. */
  constructor(lookups: OpenLookup[], reading: TableReading, admits?: (row: RowScanner) => boolean) {
    const { dialect, trim, width, keys } = reading;
    this.scanner = new RowScanner(EMPTY, dialect, trim ?? true, width);
    this.#reading = reading;
    this.#keys = lookups.map(({ lookup }, index) => new CellKeys(keys[index], links(lookup)));
    this.#keepsSpaces = lookups.map(({ lookup }) => !lookup.search.respell && !trim);
    this.#admits = admits;
  }

  /** Reads a chunk of whole rows. A batch lasts until the next, and may be empty. */
  *batches(chunk: Buffer): Generator<RecordBatch> {
    const { scanner } = this;
    scanner.reset(chunk);
    for (let rows = scanner.nextBatch(); rows > 0; rows = scanner.nextBatch()) {
      const count = this.#choose(rows);
      yield { count, lines: this.#lines, keys: (lookup) => this.#keysOf(lookup, count) };
    }
  }

  /** Good once the chunk's last batch has been read. */
  notes(): ChunkNotes {
    return { lines: this.scanner.lines, tally: this.scanner.tally };
  }

  /** Chooses the records among the scanner's `rows`, and returns how many they are. */
  #choose(rows: number): number {
    const { scanner, places } = this;
    const lines = this.#lines;
    const visitsAll = this.#admits !== undefined;
    let count = 0;
    this.irregular = [];
    for (let place = 0; place < rows; place++) {
      if ((visitsAll || !scanner.isRegular(place)) && !this.#visit(place, count)) continue;
      lines[count] = scanner.lineOf(place);
      places[count++] = place;
    }
    return count;
  }

  /** Says whether a row is to be the batch's next `record`. */
  #visit(place: number, record: number): boolean {
    const { width, ragged, dialect } = this.#reading;
    const row = this.scanner;
    row.visit(place);
    const empty = row.isEmptyFrom(0);
    // An empty line is no row, except in a table of one column, where it is an empty cell.
    const isBlank = empty && row.count === 1 && (width > 1 || dialect.delimiter === LINES.delimiter);
    if (isBlank || this.#admits?.(row) === false) return false;
    if (row.count < width && !empty) note(row.tally, 'short', row.line);
    if (!ragged && !row.isEmptyFrom(width)) throw tooManyCells(row, width, 'put the extra cells last');
    if (!row.isRegular(place)) this.irregular.push(record);
    return true;
  }

  #keysOf(lookup: number, count: number): BatchKeys {
    const { scanner: row, places } = this;
    const keys = this.#keys[lookup];
    keys.take(row.columns, count, places);
    for (const record of this.#keepsSpaces[lookup] ? this.irregular : []) {
      row.moveTo(places[record]);
      for (const [part, column] of this.#reading.keys[lookup].entries()) {
        if (column < row.count && !row.isQuoted(column)) keys.set(record, part, row.begin(column), row.stop(column));
      }
    }
    return keys.pack(row.columns, count);
  }
}
