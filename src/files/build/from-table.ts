import { isAscii } from 'node:buffer';
import { Cell, SpannedObject } from '../../values/spanned-object.js';
import { TextBytes } from '../../values/text-bytes.js';
import { tooManyCells } from '../read/csv/layout.js';
import { RowScanner } from '../read/csv/scanner.js';
import { quoted, shifted } from '../read/faults.js';
import type { TableInput } from '../read/input.js';
import { note } from '../read/position.js';
import { plainWeight, readWeight } from '../read/weights.js';
import { type Feed, isTidy } from './feed.js';
import { type EntryColumns, entryColumns, NONE } from './table-columns.js';

const CHUNK_BYTES = 512 * 1024;

/** What spreadsheets call the row of sums below a table. */
const TOTAL = /^(?:(?:grand )?totals?|totale|totaal|summe|gesamt|итого|合計|合计):?$/i;

/** Feeds the rows of CSV, TSV or plain lines to a build. */
export async function feedTable(feed: Feed, input: TableInput): Promise<void> {
  if (input.layout.columns.length === 0) return;
  const reader = new TableReader(feed, input);
  for await (const chunk of input.chunks(CHUNK_BYTES)) {
    reader.read(chunk);
    await feed.endChunk(input);
  }
  if (input.layout.used > 1 && feed.count > 1 && TOTAL.test(reader.lastKey)) {
    feed.options.warn(
      `${input.position.name} ends with the key ${quoted(reader.lastKey)}. If that row holds totals, remove it.`,
    );
  }
}

class TableReader {
  /** The key of the last row so far. */
  lastKey = '';
  readonly #feed: Feed;
  readonly #input: TableInput;
  readonly #columns: EntryColumns;
  /** The name in the header of the key's first column; empty where there is none. */
  readonly #keyName: Buffer;
  /** A cell for each column of the value, and the value that they make. */
  readonly #cells: Cell[];
  readonly #value: Cell | SpannedObject | true;
  /** The columns of the key's parts and of a range's end, and their places in a row. */
  readonly #spanned: number[];
  readonly #spans: Int32Array;

  constructor(feed: Feed, input: TableInput) {
    const { columns, used, header } = input.layout;
    this.#feed = feed;
    this.#input = input;
    this.#columns = entryColumns(feed, input);
    const { keys, to, value, names } = this.#columns;
    if (value === NONE) feed.fields = names;
    this.#cells = names.map(() => new Cell());
    const model = Object.fromEntries(names.map((name, field) => [name, this.#cells[field]]));
    this.#value = value !== NONE ? this.#cells[0] : names.length === 0 || new SpannedObject(model);
    this.#keyName = Buffer.from(header && used > 1 ? columns[keys[0]] : '');
    this.#spanned = feed.options.ranges ? [...keys, to] : keys;
    this.#spans = new Int32Array(2 * this.#spanned.length);
    feed.parts = keys.length;
  }

  /** Adds a chunk's rows. A clean row goes from bytes to bytes, with nothing allocated. */
  read(chunk: Buffer): void {
    const feed = this.#feed;
    const { options } = feed;
    const { position, layout } = this.#input;
    const row = new RowScanner(chunk, layout.dialect, options.trim !== false);
    const ascii = isAscii(chunk);
    const source = new TextBytes(chunk);
    const [key] = this.#columns.keys;
    const weighted = this.#columns.weight !== NONE;
    let start = 0;
    let end = 0;
    while (row.next()) {
      const { starts, ends } = row;
      const usual = row.count === layout.used && !row.trimmed && this.#hasKey(row);
      if (!usual && !this.#admit(row)) continue;
      if (this.#mayBeHeader(chunk, starts[key], ends[key]) && row.repeats(layout.columns)) continue;
      const weight = weighted ? this.#readWeight(row) : 0;
      start = starts[key];
      end = ends[key];
      this.#fillCells(row, source);
      if (this.#findSpans(row, ascii)) feed.addSpans(chunk, this.#spans, this.#value, weight, position.line + row.line);
      else this.#addTidied(row, weight);
    }
    if (end > start) this.lastKey = chunk.toString('utf8', start, end);
    position.advance(row.lines, row.tally);
  }

  #fillCells(row: RowScanner, source: TextBytes): void {
    const { fields } = this.#columns;
    for (let field = 0; field < fields.length; field++) {
      const column = fields[field];
      if (column >= row.count || row.isEscaped(column)) this.#cells[field].setValue(row.text(column));
      else this.#cells[field].setText(source, row.starts[column], row.ends[column]);
    }
  }

  #hasKey(row: RowScanner): boolean {
    const { keys } = this.#columns;
    for (let part = 0; part < keys.length; part++) if (!isFilled(row, keys[part])) return false;
    return true;
  }

  /** Fills `#spans`; false if some cell's bytes are not yet its part. */
  #findSpans(row: RowScanner, ascii: boolean): boolean {
    for (let part = 0; part < this.#spanned.length; part++) {
      const column = this.#spanned[part];
      const filled = column !== NONE && isFilled(row, column);
      if (filled && !isPlain(row, column, ascii)) return false;
      this.#spans[2 * part] = filled ? row.starts[column] : 0;
      this.#spans[2 * part + 1] = filled ? row.ends[column] : 0;
    }
    return true;
  }

  /** Looks at a row that is out of the ordinary; false if it holds no entry. */
  #admit(row: RowScanner): boolean {
    const { used } = this.#input.layout;
    if (row.isEmptyFrom(0)) return false;
    if (!row.isEmptyFrom(used) && !this.#feed.options.ragged) throw tooManyCells(row, used, 'ignore the extra cells');
    if (!this.#hasKey(row)) {
      note(row.tally, 'noKey', row.line);
      return false;
    }
    if (row.count < used) note(row.tally, 'short', row.line);
    if (row.trimmed) note(row.tally, 'trimmed', row.line);
    return true;
  }

  /** Whether a key is its column's name, with or without a byte-order mark before it. */
  #mayBeHeader(chunk: Buffer, start: number, end: number): boolean {
    const name = this.#keyName;
    if (name.length === 0 || (end - start !== name.length && end - start !== name.length + 3)) return false;
    for (let at = 1; at <= name.length; at++) if (chunk[end - at] !== name[name.length - at]) return false;
    return true;
  }

  #readWeight(row: RowScanner): number {
    const column = this.#columns.weight;
    const weight = column < row.count ? plainWeight(row.bytes, row.starts[column], row.ends[column]) : 0;
    if (weight >= 0) return weight;
    try {
      return readWeight(row.text(column), this.#columns.decimal);
    } catch (error) {
      throw shifted(error, row.line);
    }
  }

  /** Adds a row whose key has to be made a string first. */
  #addTidied(row: RowScanner, weight: number): void {
    const feed = this.#feed;
    const { trim } = feed.options;
    const { keys, to } = this.#columns;
    const partOf = (column: number) =>
      feed.tidyKey(row.text(column), trim ?? !row.isQuoted(column), row.tally, row.line);
    const key = keys.length === 1 ? partOf(keys[0]) : keys.map(partOf);
    if (typeof key === 'string' ? key === '' : key.includes('')) {
      if (row.count > 1) note(row.tally, 'noKey', row.line);
      return;
    }
    feed.add(key, this.#value, weight, this.#input.position.line + row.line, to === NONE ? undefined : partOf(to));
  }
}

function isFilled(row: RowScanner, column: number): boolean {
  return column < row.count && row.starts[column] < row.ends[column];
}

/** Whether the bytes of a cell that is filled are its key as they stand. */
function isPlain(row: RowScanner, column: number, ascii: boolean): boolean {
  return isTidy(row.bytes, row.starts[column], row.ends[column], ascii) && !row.isEscaped(column);
}
