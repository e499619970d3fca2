import type { Answers } from '../../../lookup/answers.js';
import { TextBytes } from '../../../values/text-bytes.js';
import { type Dialect, LINES } from '../../read/csv/dialect.js';
import { tooManyCells } from '../../read/csv/layout.js';
import { RowScanner } from '../../read/csv/scanner.js';
import { note } from '../../read/position.js';
import { CR, LF, QUOTE, TAB } from '../../read/text/bytes.js';
import {
  BATCH_RECORDS,
  type ChunkAdapter,
  type ChunkNotes,
  type OpenLookup,
  OUTPUT_BYTES,
  type RecordBatch,
} from '../types.js';
import { AddedCells } from './added-cells.js';
import type { ValueColumns } from './added-columns.js';
import { CellKeys } from './cell-keys.js';
import { CellWriter } from './cell-writer.js';

/** How a table is written, and which of its columns each lookup reads and adds. */
export interface TablePlan {
  dialect: Dialect;
  /** The cells that each row has before the added ones. */
  width: number;
  newline: string;
  trim: boolean | undefined;
  ragged: boolean;
  escapeFormulas: boolean;
  columns: { keys: number[]; values: ValueColumns }[];
}

/** Adds cells to the rows of CSV, TSV or plain lines. A row's own bytes are copied as they are. */
export class TableAdapter implements ChunkAdapter {
  readonly #plan: TablePlan;
  readonly #keys: CellKeys[];
  readonly #added: AddedCells[];
  readonly #out: CellWriter;
  readonly #newline: Buffer;
  readonly #plainLines: boolean;
  /** For each row of a batch: where it starts, where the added cells go, and where the next row starts. */
  readonly #starts = new Int32Array(BATCH_RECORDS);
  readonly #splits = new Int32Array(BATCH_RECORDS);
  readonly #afters = new Int32Array(BATCH_RECORDS);
  /** The cells that it lacks, and the lines before it. */
  readonly #lacking = new Int32Array(BATCH_RECORDS);
  readonly #lines = new Int32Array(BATCH_RECORDS);
  #scanner!: RowScanner;
  #source!: TextBytes;
  /** The unwritten end of the last row. It is copied in one span with the start of the next, unless a gap parts them. */
  #tailStart = -1;
  #tailEnd = -1;

  constructor(lookups: OpenLookup[], plan: TablePlan) {
    this.#plan = plan;
    this.#newline = Buffer.from(plan.newline);
    this.#plainLines = plan.dialect.delimiter === LINES.delimiter;
    const delimiter = this.#plainLines ? TAB : plan.dialect.delimiter;
    this.#out = new CellWriter(OUTPUT_BYTES, { ...plan.dialect, delimiter }, plan.escapeFormulas);
    this.#added = lookups.map((open, index) => new AddedCells(open, plan.columns[index].values, delimiter));
    this.#keys = lookups.map(
      ({ lookup }, index) => new CellKeys(plan.columns[index].keys, !lookup.search.respell && !plan.trim),
    );
  }

  *batches(chunk: Buffer): Generator<RecordBatch> {
    const { dialect, trim = true } = this.#plan;
    this.#scanner = new RowScanner(chunk, dialect, trim);
    this.#source = new TextBytes(chunk);
    this.#tailStart = this.#tailEnd = -1;
    this.#out.clear();
    this.#out.escaped = 0;
    for (let count = this.#scan(); count > 0; count = this.#scan()) {
      yield { count, lines: this.#lines, keys: (lookup) => this.#keys[lookup].pack(chunk, count) };
    }
  }

  use(answers: Answers[]): void {
    for (const [lookup, added] of this.#added.entries()) added.use(answers[lookup]);
  }

  write(record: number, copy: number): void {
    const out = this.#out;
    const source = this.#source;
    const start = this.#starts[record];
    const split = this.#splits[record];
    const requote = this.#plainLines && needsQuotes(source.bytes, start, split);
    const follows = start === this.#tailEnd && !requote;
    if (!follows) this.#writeTail();
    const before = out.length;
    if (requote) out.quotedAsNeeded(source.bytes.toString('utf8', start, split));
    else source.copy(follows ? this.#tailStart : start, split, out);
    if (this.#lacking[record] > 0) out.emptyCells(this.#lacking[record]);
    try {
      for (let lookup = 0; lookup < this.#added.length; lookup++) this.#added[lookup].write(record, copy, out);
    } catch (error) {
      out.length = before;
      throw error;
    }
    this.#tailStart = split;
    this.#tailEnd = this.#afters[record];
  }

  get outputSize(): number {
    return this.#out.length;
  }

  takeOutput(): Buffer {
    this.#writeTail();
    const output = this.#out.written();
    this.#out.clear();
    return output;
  }

  notes(): ChunkNotes {
    return { lines: this.#scanner.lines, tally: this.#scanner.tally, escaped: this.#out.escaped };
  }

  /** Takes in the next batch of rows, and returns how many. */
  #scan(): number {
    const { width } = this.#plan;
    const row = this.#scanner;
    const keys = this.#keys;
    let count = 0;
    while (count < BATCH_RECORDS && row.next()) {
      const empty = row.isEmptyFrom(0);
      // An empty line is no row, except in a table of one column, where it is an empty cell.
      if (empty && row.count === 1 && (width > 1 || this.#plainLines)) continue;
      if (row.count !== width && !empty) this.#checkWidth(row);
      this.#starts[count] = row.start;
      this.#splits[count] = row.count > width ? row.stops[width - 1] : row.end;
      this.#afters[count] = row.after;
      this.#lacking[count] = Math.max(0, width - row.count);
      this.#lines[count] = row.line;
      for (let lookup = 0; lookup < keys.length; lookup++) keys[lookup].add(row, count);
      count++;
    }
    return count;
  }

  #checkWidth(row: RowScanner): void {
    const { width, ragged } = this.#plan;
    if (row.count < width) note(row.tally, 'short', row.line);
    else if (!ragged && !row.isEmptyFrom(width)) throw tooManyCells(row, width, 'put the extra cells last');
  }

  #writeTail(): void {
    if (this.#tailEnd < 0) return;
    this.#source.copy(this.#tailStart, this.#tailEnd, this.#out);
    const last = this.#source.bytes[this.#tailEnd - 1];
    if (last !== LF && last !== CR) this.#out.writeBytes(this.#newline);
    this.#tailEnd = -1;
  }
}

/** Whether a plain line would not be read back as the first cell of a row of TSV. */
function needsQuotes(chunk: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (chunk[at] === TAB || chunk[at] === QUOTE) return true;
  return false;
}
