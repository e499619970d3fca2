import { links } from '../../../lookup/check.js';
import { BATCH_ROWS } from '../../../values/columns.js';
import { type Dialect, LINES } from '../../read/csv/dialect.js';
import { tooManyCells } from '../../read/csv/layout.js';
import { RowScanner } from '../../read/csv/scanner.js';
import { note } from '../../read/position.js';
import { EMPTY } from '../../read/text/bytes.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';
import { CellKeys } from './cell-keys.js';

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
  readonly #reading: TableReading;
  readonly #keys: CellKeys[];
  readonly #lines = new Int32Array(BATCH_ROWS);
  readonly #onRecord: (row: RowScanner, record: number) => void;
  readonly #admits: ((row: RowScanner) => boolean) | undefined;

  /**
   * `onRecord` is called with the scanner at each record's row, and the record's place in its batch. With
   * `admits`, only the rows that pass it are records.
   */
  constructor(
    lookups: OpenLookup[],
    reading: TableReading,
    onRecord: (row: RowScanner, record: number) => void,
    admits?: (row: RowScanner) => boolean,
  ) {
    const { dialect, trim, width, keys } = reading;
    this.scanner = new RowScanner(EMPTY, dialect, trim ?? true, width);
    this.#reading = reading;
    this.#keys = lookups.map(
      ({ lookup }, index) => new CellKeys(keys[index], !lookup.search.respell && !trim, links(lookup)),
    );
    this.#onRecord = onRecord;
    this.#admits = admits;
  }

  /** Reads a chunk of whole rows. A batch lasts until the next, and may be empty. */
  *batches(chunk: Buffer): Generator<RecordBatch> {
    const { scanner } = this;
    scanner.reset(chunk);
    while (scanner.next()) {
      const count = this.#take();
      yield { count, lines: this.#lines, keys: (lookup) => this.#keys[lookup].pack(scanner.columns, count) };
    }
  }

  /** Good once the chunk's last batch has been read. */
  notes(): ChunkNotes {
    return { lines: this.scanner.lines, tally: this.scanner.tally };
  }

  /** Takes the rows from the scanner's own to the last of its batch, and returns how many are records. */
  #take(): number {
    const { width, dialect } = this.#reading;
    const row = this.scanner;
    const keys = this.#keys;
    // An empty line is no row, except in a table of one column, where it is an empty cell.
    const skipsBlanks = width > 1 || dialect.delimiter === LINES.delimiter;
    let count = 0;
    do {
      const empty = row.isEmptyFrom(0);
      if ((empty && row.count === 1 && skipsBlanks) || this.#admits?.(row) === false) continue;
      if (row.count !== width && !empty) this.#checkWidth(row);
      this.#lines[count] = row.line;
      for (let lookup = 0; lookup < keys.length; lookup++) keys[lookup].add(row, count);
      this.#onRecord(row, count++);
    } while (row.nextInBatch());
    return count;
  }

  #checkWidth(row: RowScanner): void {
    const { width, ragged } = this.#reading;
    if (row.count < width) note(row.tally, 'short', row.line);
    else if (!ragged && !row.isEmptyFrom(width)) throw tooManyCells(row, width, 'put the extra cells last');
  }
}
