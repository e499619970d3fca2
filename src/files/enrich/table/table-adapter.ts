import type { ValueColumns } from '../../../lookup/gather.js';
import { BATCH_ROWS, CellType, Columns } from '../../../values/columns.js';
import { LINES } from '../../read/csv/dialect.js';
import type { RowScanner } from '../../read/csv/scanner.js';
import { QUOTE, TAB } from '../../read/text/bytes.js';
import type { ChunkAdapter } from '../adapter.js';
import { BatchEnricher } from '../batch-enricher.js';
import { CSV_CELLS, RowWriter } from '../row-writer.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';
import { type TableReading, TableRecords } from './table-records.js';

// V8 folds a module's own constants into optimised code, but loads imported ones on every use.
const { Raw, Text } = CellType;
const TAILS = BATCH_ROWS;

/** How a table is read, and how the cells of each lookup are added to it. */
export interface TablePlan extends TableReading {
  newline: string;
  escapeFormulas: boolean;
  values: ValueColumns[];
}

/** Adds cells to the rows of CSV, TSV or plain lines. A row's own bytes are copied as they are. */
export class TableAdapter implements ChunkAdapter {
  readonly enricher: BatchEnricher;
  readonly writer: RowWriter;
  readonly #plan: TablePlan;
  readonly #records: TableRecords;
  /** For each record, what goes before the added cells; and what goes after them: any extra cells, and the line end. */
  readonly #own = new Columns(2, BATCH_ROWS);
  /** Whether the chunk has plain lines that would not be read back as the first cell of a row of TSV. */
  #requotes = false;

  constructor(lookups: OpenLookup[], plan: TablePlan, pauses: boolean) {
    const { dialect, values, escapeFormulas } = plan;
    const delimiter = dialect.delimiter === LINES.delimiter ? TAB : dialect.delimiter;
    this.#plan = plan;
    this.#records = new TableRecords(lookups, plan, (row, record) => this.#noteOwn(row, record));
    this.enricher = new BatchEnricher(lookups, values, CSV_CELLS, pauses);
    const label = String.fromCharCode(delimiter);
    const added = this.enricher.added.flatMap((columns) => columns.list().map((column) => ({ ...column, label })));
    const [head, tail] = this.#own.list().map((column) => ({ ...column, label: '', own: true }));
    this.writer = new RowWriter({ ...dialect, delimiter, escapeFormulas }, [head, ...added, tail]);
  }

  *batches(chunk: Buffer): Generator<RecordBatch> {
    this.#requotes = this.#plan.dialect.delimiter === LINES.delimiter && holdsSyntax(chunk);
    this.#own.reset(chunk);
    for (const batch of this.#records.batches(chunk)) {
      yield batch;
      this.#own.reset(chunk);
    }
  }

  notes(): ChunkNotes {
    return this.#records.notes();
  }

  #noteOwn(row: RowScanner, record: number): void {
    const own = this.#own;
    const { width, dialect, newline } = this.#plan;
    const { start, after, count } = row;
    const split = count > width ? row.stop(width - 1) : row.end;
    own.setSpan(record, this.#requotes && holdsSyntax(row.bytes.subarray(start, split)) ? Text : Raw, start, split);
    own.setSpan(TAILS + record, Raw, split, after);
    if (count < width) this.#extend(record, String.fromCharCode(dialect.delimiter).repeat(width - count));
    if (after === row.end) this.#extend(TAILS + record, newline);
  }

  #extend(cell: number, text: string): void {
    const own = this.#own;
    const start = own.heap.length;
    own.heap.writeBytes(own.source, own.spans[2 * cell], own.spans[2 * cell + 1]);
    own.heap.writeText(text);
    own.setWritten(cell, Raw, start);
  }
}

function holdsSyntax(bytes: Buffer): boolean {
  return bytes.includes(TAB) || bytes.includes(QUOTE);
}
