import { KeyPacker, type PackedKeys } from '../../dictionary/packed-keys.js';
import type { Rows } from '../../dictionary/rows.js';
import { LINES } from '../csv/dialect.js';
import { tooManyCells } from '../csv/layout.js';
import { RowScanner } from '../csv/scanner.js';
import { note } from '../position.js';
import { CR, LF, QUOTE, TAB } from '../text/bytes.js';
import { AddedCells } from './added-cells.js';
import { CellWriter } from './cell-writer.js';
import { BATCH_ROWS, Lookup } from './lookup.js';
import type { Enriched, TablePlan } from './plan.js';
import { TextBytes } from './text-bytes.js';

const OUTPUT_BYTES = 1024 * 1024;

/** Adds cells to the rows of CSV, TSV or plain lines. A row's own bytes are copied as they are. */
export class TableEnricher {
  readonly lookups: Lookup[];
  readonly #plan: TablePlan;
  readonly #added: AddedCells[];
  readonly #out: CellWriter;
  readonly #newline: Buffer;
  readonly #plainLines: boolean;
  /** For each row of a batch: where it starts, where the added cells go, and where the next row starts. */
  readonly #starts = new Int32Array(BATCH_ROWS);
  readonly #splits = new Int32Array(BATCH_ROWS);
  readonly #afters = new Int32Array(BATCH_ROWS);
  /** The cells that it lacks, and the lines before it. */
  readonly #lacking = new Int32Array(BATCH_ROWS);
  readonly #lines = new Int32Array(BATCH_ROWS);
  /** For each lookup, the spans of the keys, and the texts of those whose doubled quotes make their bytes wrong. */
  readonly #spans: Uint32Array[];
  readonly #unescaped: Map<number, string>[];
  readonly #packer = new KeyPacker();

  constructor(plan: TablePlan) {
    this.#plan = plan;
    this.lookups = plan.steps.map((step) => new Lookup(step, plan.trim, plan.steps.length > 1));
    this.#newline = Buffer.from(plan.newline);
    this.#plainLines = plan.dialect.delimiter === LINES.delimiter;
    const delimiter = this.#plainLines ? TAB : plan.dialect.delimiter;
    this.#added = plan.steps.map((step, index) => new AddedCells(step, this.lookups[index].reader, delimiter));
    this.#out = new CellWriter(OUTPUT_BYTES, delimiter, plan.escapeFormulas);
    this.#spans = plan.steps.map(() => new Uint32Array(2 * BATCH_ROWS));
    this.#unescaped = plan.steps.map(() => new Map());
  }

  /** Enriches a chunk of whole rows. The output lasts until the next call. */
  run(chunk: Buffer): Enriched {
    const { dialect, trim } = this.#plan;
    const scanner = new RowScanner(chunk, dialect, trim);
    const source = new TextBytes(chunk, dialect.delimiter);
    const out = this.#out;
    out.clear();
    out.escaped = 0;
    let rows = 0;
    for (let count = this.#scan(scanner); count > 0; count = this.#scan(scanner)) {
      const answers = this.lookups.map((lookup, step) =>
        lookup.find(this.#keys(chunk, step, count), this.#lines, scanner.tally),
      );
      this.#write(source, count, answers);
      rows += count;
    }
    const scores = this.lookups.map((lookup) => lookup.takeScore(rows));
    return { output: out.written(), lines: scanner.lines, rows, scores, escaped: out.escaped, tally: scanner.tally };
  }

  /** Takes in the next batch of rows, and returns how many. */
  #scan(row: RowScanner): number {
    const { width, steps } = this.#plan;
    let count = 0;
    while (count < BATCH_ROWS && row.next()) {
      const empty = row.isEmptyFrom(0);
      // An empty line is no row, except in a table of one column, where it is an empty cell.
      if (empty && row.count === 1 && (width > 1 || this.#plainLines)) continue;
      if (row.count !== width && !empty) this.#checkWidth(row);
      this.#starts[count] = row.start;
      this.#splits[count] = row.count > width ? row.stops[width - 1] : row.end;
      this.#afters[count] = row.after;
      this.#lacking[count] = Math.max(0, width - row.count);
      this.#lines[count] = row.line;
      for (let step = 0; step < steps.length; step++) {
        const { column } = steps[step];
        const hasKey = column < row.count && row.starts[column] < row.ends[column];
        this.#spans[step][2 * count] = hasKey ? row.starts[column] : 1;
        this.#spans[step][2 * count + 1] = hasKey ? row.ends[column] : 0;
        if (hasKey && row.isEscaped(column)) this.#unescaped[step].set(count, row.text(column));
      }
      count++;
    }
    return count;
  }

  #checkWidth(row: RowScanner): void {
    const { width, ragged } = this.#plan;
    if (row.count < width) note(row.tally, 'short', row.line);
    else if (!ragged && !row.isEmptyFrom(width)) throw tooManyCells(row, width, 'put the extra cells last');
  }

  #keys(bytes: Buffer, step: number, count: number): PackedKeys {
    const spans = this.#spans[step];
    const unescaped = this.#unescaped[step];
    if (unescaped.size === 0) return { bytes, spans, count };
    this.#packer.clear();
    for (let row = 0; row < count; row++) {
      const key = unescaped.get(row) ?? bytes.subarray(spans[2 * row], spans[2 * row + 1]);
      this.#packer.add(key.length === 0 ? undefined : key);
    }
    unescaped.clear();
    return this.#packer;
  }

  #write(source: TextBytes, count: number, answers: Rows[]): void {
    const added = this.#added;
    const out = this.#out;
    const { bytes } = source;
    for (let step = 0; step < added.length; step++) added[step].use(answers[step]);
    // The end of one row and the start of the next are copied as one span, from `from`, unless a gap parts them.
    let from = this.#starts[0];
    let after = from;
    for (let row = 0; row < count; row++) {
      const start = this.#starts[row];
      const split = this.#splits[row];
      const requote = this.#plainLines && needsQuotes(bytes, start, split);
      if (start !== after || requote) {
        out.copy(source, from, after);
        from = start;
      }
      if (requote) out.quotedAsNeeded(bytes.toString('utf8', start, split));
      else out.copy(source, from, split);
      if (this.#lacking[row] > 0) out.emptyCells(this.#lacking[row]);
      for (let step = 0; step < added.length; step++) added[step].write(row, out);
      from = split;
      after = this.#afters[row];
    }
    out.copy(source, from, after);
    if (bytes[after - 1] !== LF && bytes[after - 1] !== CR) out.writeBytes(this.#newline);
  }
}

/** Whether a plain line would not be read back as the first cell of a row of TSV. */
function needsQuotes(chunk: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (chunk[at] === TAB || chunk[at] === QUOTE) return true;
  return false;
}
