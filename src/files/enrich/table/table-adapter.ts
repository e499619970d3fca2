import type { ValueColumns } from '../../../lookup/gather.js';
import { BATCH_ROWS, CellType, Columns } from '../../../values/columns.js';
import { LINES } from '../../read/csv/dialect.js';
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

  constructor(lookups: OpenLookup[], plan: TablePlan, pauses: boolean) {
    const { dialect, values, escapeFormulas } = plan;
    const delimiter = dialect.delimiter === LINES.delimiter ? TAB : dialect.delimiter;
    this.#plan = plan;
    this.#records = new TableRecords(lookups, plan);
    this.enricher = new BatchEnricher(lookups, values, CSV_CELLS, pauses);
    const label = String.fromCharCode(delimiter);
    const added = this.enricher.added.flatMap((columns) => columns.list().map((column) => ({ ...column, label })));
    const [head, tail] = this.#own.list().map((column) => ({ ...column, label: '', own: true }));
    this.writer = new RowWriter({ ...dialect, delimiter, escapeFormulas }, [head, ...added, tail]);
  }

  *batches(chunk: Buffer): Generator<RecordBatch> {
    const requotes = this.#plan.dialect.delimiter === LINES.delimiter && holdsSyntax(chunk);
    for (const batch of this.#records.batches(chunk)) {
      this.#own.reset(chunk);
      this.#cutRows(batch.count);
      for (const record of this.#records.irregular) this.#complete(record);
      if (requotes) this.#requote(batch.count);
      yield batch;
    }
  }

  notes(): ChunkNotes {
    return this.#records.notes();
  }

  #cutRows(count: number): void {
    const { scanner, places } = this.#records;
    const own = this.#own;
    const last = this.#plan.width - 1;
    for (let record = 0; record < count; record++) {
      const place = places[record];
      const split = scanner.stop(last, place);
      own.setSpan(record, Raw, scanner.startOf(place), split);
      own.setSpan(TAILS + record, Raw, split, scanner.afterOf(place));
    }
  }

  /** Gives a row the cells and the line end that it lacks. */
  #complete(record: number): void {
    const { scanner: row, places } = this.#records;
    const { width, dialect, newline } = this.#plan;
    row.moveTo(places[record]);
    if (row.count < width) this.#extend(record, String.fromCharCode(dialect.delimiter).repeat(width - row.count));
    if (row.after === row.end) this.#extend(TAILS + record, newline);
  }

  /** Has the writer quote the plain lines that would not be read back as the first cell of a row of TSV. */
  #requote(count: number): void {
    const own = this.#own;
    for (let record = 0; record < count; record++) if (holdsSyntax(own.bytes(record))) own.types[record] = Text;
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
