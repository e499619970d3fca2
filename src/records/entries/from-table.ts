import { isAscii } from 'node:buffer';
import { hasStrayEdge, isDoubtful } from '../../lookup/spelling.js';
import { distinctNames, findColumn } from '../columns.js';
import { tooManyCells } from '../csv/layout.js';
import { RowScanner } from '../csv/scanner.js';
import { quoted, shifted } from '../faults.js';
import type { TableInput } from '../input.js';
import { type Fields, setField } from '../json/fields.js';
import { note } from '../position.js';
import { type DecimalMark, decimalMarkOf, plainWeight, readWeight } from '../weights.js';
import type { Feed } from './feed.js';

const CHUNK_BYTES = 512 * 1024;
const SEMICOLON = 0x3b;
const NONE = -1;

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
  readonly #key: number;
  readonly #weight: number;
  readonly #decimal: DecimalMark;
  /** The column that is stored as it is; else the columns and names of an object; else, with none, `true`. */
  readonly #value: number;
  readonly #fields: number[];
  readonly #names: string[];
  /** The key column's name in the header; empty where there is none. */
  readonly #keyName: Buffer;

  constructor(feed: Feed, input: TableInput) {
    const { columns, used, header, rows, dialect } = input.layout;
    const { options } = feed;
    const find = (name: string) => findColumn(columns, name, input.position.name);
    const names = distinctNames(columns);
    this.#feed = feed;
    this.#input = input;
    this.#key = feed.key === undefined || (!header && options.key === undefined) ? 0 : find(feed.key);
    if (header && columns.indexOf(columns[0], 1) < 0) feed.key ??= names[0];
    this.#keyName = Buffer.from(header && used > 1 ? columns[this.#key] : '');
    this.#weight = options.weight === undefined ? NONE : find(options.weight);
    this.#decimal =
      options.decimal ??
      decimalMarkOf(rows.map((row) => row.cells[this.#weight] ?? '')) ??
      (dialect.delimiter === SEMICOLON ? ',' : '.');

    const others = Array.from({ length: used }, (_, index) => index).filter((index) => index !== this.#key);
    this.#fields = options.value?.map(find) ?? others.filter((index) => index !== this.#weight);
    const single = this.#fields.length === 1 && (options.value !== undefined || options.textValues);
    this.#value = single ? this.#fields[0] : NONE;
    this.#names = feed.spell(this.#fields.map((index) => names[index]));
  }

  /** Adds a chunk's rows. A clean row with a key and one value goes from bytes to bytes, with nothing allocated. */
  read(chunk: Buffer): void {
    const feed = this.#feed;
    const { sink, options } = feed;
    const { position, layout } = this.#input;
    const row = new RowScanner(chunk, layout.dialect, options.trim !== false);
    const firstRow = feed.linesBefore + position.line;
    const ascii = isAscii(chunk);
    const key = this.#key;
    const value = this.#value;
    const bare = this.#fields.length === 0;
    const text = ascii && value === NONE && !bare ? chunk.toString('latin1') : undefined;
    let start = 0;
    let end = 0;
    while (row.next()) {
      const { starts, ends } = row;
      const usual = row.count === layout.used && key < row.count && starts[key] < ends[key] && !row.trimmed;
      if (!usual && !this.#admit(row)) continue;
      if (this.#mayBeHeader(chunk, starts[key], ends[key]) && row.repeats(layout.columns)) continue;
      const weight = this.#weight === NONE ? 0 : this.#readWeight(row);
      start = starts[key];
      end = ends[key];
      const plainKey =
        !hasStrayEdge(chunk, start, end) && (ascii || !isDoubtful(chunk, start, end)) && !row.isEscaped(key);
      if (plainKey && (bare || (value !== NONE && value < row.count && !row.isEscaped(value)))) {
        feed.count++;
        sink.addText(
          chunk,
          start,
          end,
          bare ? -1 : starts[value],
          bare ? -1 : ends[value],
          weight,
          firstRow + row.line,
        );
      } else {
        this.#addAsStrings(row, plainKey, weight, text);
      }
    }
    if (end > start) this.lastKey = chunk.toString('utf8', start, end);
    position.advance(row.lines, row.tally);
  }

  /** Looks at a row that is out of the ordinary; false if it holds no entry. */
  #admit(row: RowScanner): boolean {
    const { used } = this.#input.layout;
    const key = this.#key;
    if (row.isEmptyFrom(0)) return false;
    if (!row.isEmptyFrom(used) && !this.#feed.options.ragged) throw tooManyCells(row, used, 'ignore the extra cells');
    if (key >= row.count || row.starts[key] === row.ends[key]) {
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
    const column = this.#weight;
    const weight = column < row.count ? plainWeight(row.bytes, row.starts[column], row.ends[column]) : 0;
    if (weight >= 0) return weight;
    try {
      return readWeight(row.text(column), this.#decimal);
    } catch (error) {
      throw shifted(error, row.line);
    }
  }

  /** `text` is the whole chunk where that is ASCII: slicing it is far cheaper than decoding each cell. */
  #addAsStrings(row: RowScanner, plainKey: boolean, weight: number, text: string | undefined): void {
    const feed = this.#feed;
    const { trim } = feed.options;
    let key = cellText(row, this.#key, text);
    if (!plainKey) key = feed.tidyKey(key, trim ?? !row.isQuoted(this.#key), row.tally, row.line);
    if (key === '') {
      if (row.count > 1) note(row.tally, 'noKey', row.line);
      return;
    }
    let value: string | Fields | true = true;
    if (this.#value !== NONE) {
      value = cellText(row, this.#value, text);
    } else if (this.#fields.length > 0) {
      value = {};
      for (let at = 0; at < this.#fields.length; at++)
        setField(value, this.#names[at], cellText(row, this.#fields[at], text));
    }
    feed.add(key, value, weight, this.#input.position.line + row.line);
  }
}

function cellText(row: RowScanner, index: number, text: string | undefined): string {
  if (text === undefined || index >= row.count || row.isEscaped(index)) return row.text(index);
  return text.slice(row.starts[index], row.ends[index]);
}
