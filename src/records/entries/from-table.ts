import { isAscii } from 'node:buffer';
import { hasStrayEdge, isDoubtful } from '../../lookup/spelling.js';
import { tooManyCells } from '../csv/layout.js';
import { RowScanner } from '../csv/scanner.js';
import { quoted, shifted } from '../faults.js';
import type { TableInput } from '../input.js';
import { type Fields, setField } from '../json/fields.js';
import { note } from '../position.js';
import { plainWeight, readWeight } from '../weights.js';
import type { Feed } from './feed.js';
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
  /** For a key of several parts or a range: the columns of the parts and of the end, and their places in a row. */
  readonly #spanned: number[];
  readonly #spans: Int32Array;

  constructor(feed: Feed, input: TableInput) {
    const { columns, used, header } = input.layout;
    this.#feed = feed;
    this.#input = input;
    this.#columns = entryColumns(feed, input);
    const { keys, to, value, names } = this.#columns;
    if (value === NONE) feed.fields = names;
    this.#keyName = Buffer.from(header && used > 1 ? columns[keys[0]] : '');
    this.#spanned = feed.options.ranges ? [...keys, to] : keys;
    this.#spans = new Int32Array(2 * this.#spanned.length);
    if (keys.length > 1) feed.sink.expectParts(keys.length, feed.linesBefore + input.position.line);
  }

  /** Adds a chunk's rows. A clean row with a key and one value goes from bytes to bytes, with nothing allocated. */
  read(chunk: Buffer): void {
    const feed = this.#feed;
    const { sink, options } = feed;
    const { position, layout } = this.#input;
    const row = new RowScanner(chunk, layout.dialect, options.trim !== false);
    const firstRow = feed.linesBefore + position.line;
    const ascii = isAscii(chunk);
    const { value, keys, fields } = this.#columns;
    const [key] = keys;
    const single = this.#spanned.length === 1;
    const weighted = this.#columns.weight !== NONE;
    const bare = fields.length === 0;
    const text = ascii && value === NONE && !bare ? chunk.toString('latin1') : undefined;
    let start = 0;
    let end = 0;
    while (row.next()) {
      const { starts, ends } = row;
      const usual = row.count === layout.used && !row.trimmed && (single ? isFilled(row, key) : this.#hasKey(row));
      if (!usual && !this.#admit(row)) continue;
      if (this.#mayBeHeader(chunk, starts[key], ends[key]) && row.repeats(layout.columns)) continue;
      const weight = weighted ? this.#readWeight(row) : 0;
      start = starts[key];
      end = ends[key];
      const plainKey = single ? isPlain(row, key, ascii) : this.#findSpans(row, ascii);
      if (plainKey && (bare || (value !== NONE && value < row.count && !row.isEscaped(value)))) {
        const valueStart = bare ? -1 : starts[value];
        const valueEnd = bare ? -1 : ends[value];
        feed.count++;
        if (single) sink.addText(chunk, start, end, valueStart, valueEnd, weight, firstRow + row.line);
        else sink.addParts(chunk, this.#spans, valueStart, valueEnd, weight, firstRow + row.line);
      } else {
        this.#addAsStrings(row, plainKey, weight, text);
      }
    }
    if (end > start) this.lastKey = chunk.toString('utf8', start, end);
    position.advance(row.lines, row.tally);
  }

  #hasKey(row: RowScanner): boolean {
    for (const column of this.#columns.keys) if (!isFilled(row, column)) return false;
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

  /** `text` is the whole chunk where that is ASCII: slicing it is far cheaper than decoding each cell. */
  #addAsStrings(row: RowScanner, plainKey: boolean, weight: number, text: string | undefined): void {
    const feed = this.#feed;
    const { trim } = feed.options;
    const { keys, to, value: single, fields, names } = this.#columns;
    const partOf = (column: number) => {
      const cell = cellText(row, column, text);
      return plainKey ? cell : feed.tidyKey(cell, trim ?? !row.isQuoted(column), row.tally, row.line);
    };
    const key = keys.length === 1 ? partOf(keys[0]) : keys.map(partOf);
    if (typeof key === 'string' ? key === '' : key.includes('')) {
      if (row.count > 1) note(row.tally, 'noKey', row.line);
      return;
    }
    let value: string | Fields | true = true;
    if (single !== NONE) {
      value = cellText(row, single, text);
    } else if (fields.length > 0) {
      value = {};
      for (let at = 0; at < fields.length; at++) setField(value, names[at], cellText(row, fields[at], text));
    }
    feed.add(key, value, weight, this.#input.position.line + row.line, to === NONE ? undefined : partOf(to));
  }
}

function isFilled(row: RowScanner, column: number): boolean {
  return column < row.count && row.starts[column] < row.ends[column];
}

/** Whether the bytes of a cell that is filled are its key as they stand. */
function isPlain(row: RowScanner, column: number, ascii: boolean): boolean {
  const { bytes } = row;
  const start = row.starts[column];
  const end = row.ends[column];
  return !hasStrayEdge(bytes, start, end) && (ascii || !isDoubtful(bytes, start, end)) && !row.isEscaped(column);
}

function cellText(row: RowScanner, index: number, text: string | undefined): string {
  if (text === undefined || index >= row.count || row.isEscaped(index)) return row.text(index);
  return text.slice(row.starts[index], row.ends[index]);
}
