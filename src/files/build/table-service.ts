import { isAscii } from 'node:buffer';
import { EntryPacker } from '../../build/entry-packer.js';
import { copyInto, type SharedBytes } from '../../executor/slot.js';
import { ByteWriter } from '../../values/byte-writer.js';
import { CellType } from '../../values/columns.js';
import { isPlainPlace, type Notation } from '../../values/notation.js';
import type { Dialect } from '../read/csv/dialect.js';
import { tooManyCells } from '../read/csv/layout.js';
import { RowScanner } from '../read/csv/scanner.js';
import { shifted } from '../read/faults.js';
import { note, type Tally } from '../read/position.js';
import { asBuffer, EMPTY } from '../read/text/bytes.js';
import { plainWeight, readWeight } from '../read/weights.js';
import type { EntryOptions } from './options.js';
import { spellEnd } from './range-ends.js';
import { type EntryColumns, NONE } from './table-columns.js';
import { isTidy, tidyKey } from './tidy-keys.js';

/** All that a thread needs to make entries of any chunk of one table. */
export interface TableEntryPlan
  extends EntryColumns,
    Pick<EntryOptions, 'trim' | 'ragged' | 'ranges' | 'emptyTo' | 'folded'> {
  dialect: Dialect;
  columns: string[];
  used: number;
  hasHeader: boolean;
  /** The start of a value that is an object, if MessagePack can hold it. */
  shape: Uint8Array | undefined;
}

/** A row that only the build's own encoder can take, or refuse. */
export interface PlainEntry {
  /** How many bytes of the packed entries come before it. */
  after: number;
  /** The parts of its key, and with ranges its end. */
  key: string[];
  fields: string[];
  weight: number;
  line: number;
}

/** The entries of a chunk. Their row numbers are the lines before them in the chunk. */
export interface TableEntries {
  output: SharedBytes;
  plain: PlainEntry[];
  lines: number;
  tally: Tally;
  lastKey: string | undefined;
  hasEmptyEnds: boolean;
}

/** What each thread of an executor does for a build from one table. A clean row never becomes a JavaScript value. */
export class TableService {
  readonly #plan: TableEntryPlan;
  readonly #row: RowScanner;
  readonly #packer: EntryPacker;
  /** The columns of the key's parts, and of a range's end. */
  readonly #keyColumns: number[];
  /** The name in the header of the key's first column; empty where there is none. */
  readonly #keyName: Buffer;
  readonly #out = new ByteWriter(2 * 1024 * 1024);
  #plain: PlainEntry[] = [];
  #hasEmptyEnds = false;

  constructor(plan: TableEntryPlan) {
    const { columns, keys, to, ranges, shape } = plan;
    this.#plan = plan;
    // The column beyond the last stands for the ends of ranges that have none.
    this.#row = new RowScanner(EMPTY, plan.dialect, plan.trim !== false, columns.length + 1);
    this.#keyColumns = ranges ? [...keys, to === NONE ? columns.length : to] : keys;
    this.#keyName = Buffer.from(plan.hasHeader && plan.used > 1 ? columns[keys[0]] : '');
    const all = this.#row.columns.list();
    const [key, value] = [this.#keyColumns, plan.fields].map((chosen) => chosen.map((column) => all[column]));
    this.#packer = new EntryPacker({ key, ranges: ranges !== undefined, value, shape });
  }

  /** The entries come back behind the chunk, in its buffer if they fit. */
  pack(chunk: SharedBytes): TableEntries {
    const row = this.#row;
    const firstKey = this.#plan.keys[0] * row.columns.capacity;
    const ascii = isAscii(chunk);
    let lastKey: string | undefined;
    row.reset(asBuffer(chunk));
    this.#out.clear();
    this.#plain = [];
    while (row.next()) {
      const last = this.#chooseRows(ascii);
      if (last !== NONE) lastKey = row.columns.text(firstKey + last);
      this.#packer.pack(this.#out, this.#decline);
    }
    const output = copyInto(chunk.buffer, chunk.length, this.#out.written());
    return {
      output,
      plain: this.#plain,
      lines: row.lines,
      tally: row.tally,
      lastKey,
      hasEmptyEnds: this.#hasEmptyEnds,
    };
  }

  /** Goes from the scanner's row to the last of its batch, and returns the place of the last that holds an entry. */
  #chooseRows(ascii: boolean): number {
    const row = this.#row;
    const { used, columns, weight: weightColumn, ranges, ends, to, value, fields, shape } = this.#plan;
    const packable = shape !== undefined || value !== NONE || fields.length === 0;
    let last = NONE;
    do {
      const usual = row.count === used && !row.trimmed && this.#hasKey(row);
      if ((!usual && !this.#admit(row)) || (this.#mayBeHeader(row) && row.repeats(columns))) continue;
      const weight = weightColumn === NONE ? 0 : this.#readWeight(row);
      if (ranges && to === NONE) row.columns.setSpan(row.cell(columns.length), CellType.Text, 0, 0);
      const isReady = this.#isTidy(row, ascii) && (ends === undefined || this.#hasPlainEnds(row, ends));
      if (!isReady && !this.#tidy(row)) continue;
      last = row.place;
      if (packable) this.#packer.choose(last, weight, row.line);
      else this.#decline(last, weight, row.line);
    } while (row.nextInBatch());
    return last;
  }

  readonly #decline = (place: number, weight: number, line: number): void => {
    const { columns } = this.#row;
    const [key, fields] = [this.#keyColumns, this.#plan.fields].map((chosen) =>
      chosen.map((column) => columns.text(column * columns.capacity + place)),
    );
    this.#plain.push({ after: this.#out.length, key, fields, weight, line });
  };

  #hasKey(row: RowScanner): boolean {
    const { keys } = this.#plan;
    for (let part = 0; part < keys.length; part++)
      if (row.textStart(keys[part]) === row.textEnd(keys[part])) return false;
    return true;
  }

  /** Looks at a row that is out of the ordinary; false if it holds no entry. */
  #admit(row: RowScanner): boolean {
    const { used, ragged } = this.#plan;
    if (row.isEmptyFrom(0)) return false;
    if (!row.isEmptyFrom(used) && !ragged) throw tooManyCells(row, used, 'ignore the extra cells');
    if (!this.#hasKey(row)) {
      note(row.tally, 'noKey', row.line);
      return false;
    }
    if (row.count < used) note(row.tally, 'short', row.line);
    if (row.trimmed) note(row.tally, 'trimmed', row.line);
    return true;
  }

  /** Whether the key may be its column's name, with or without a byte-order mark before it. */
  #mayBeHeader(row: RowScanner): boolean {
    const name = this.#keyName;
    const column = this.#plan.keys[0];
    const end = row.textEnd(column);
    const length = end - row.textStart(column);
    if (name.length === 0 || (length !== name.length && length !== name.length + 3)) return false;
    if (row.isEscaped(column)) return true;
    for (let at = 1; at <= name.length; at++) if (row.bytes[end - at] !== name[name.length - at]) return false;
    return true;
  }

  #readWeight(row: RowScanner): number {
    const { weight: column, weights } = this.#plan;
    const weight = row.isEscaped(column) ? -1 : plainWeight(row.bytes, row.textStart(column), row.textEnd(column));
    if (weight >= 0) return weight;
    try {
      return readWeight(row.text(column), weights, (doubt) => note(row.tally, doubt, row.line));
    } catch (error) {
      throw shifted(error, row.line);
    }
  }

  /** Whether the cells of the key are what is to be stored. */
  #isTidy(row: RowScanner, ascii: boolean): boolean {
    for (let part = 0; part < this.#keyColumns.length; part++) {
      const column = this.#keyColumns[part];
      const start = row.textStart(column);
      const end = row.textEnd(column);
      if (start < end && (row.isEscaped(column) || !isTidy(row.bytes, start, end, ascii))) return false;
    }
    return true;
  }

  #hasPlainEnds(row: RowScanner, notation: Notation): boolean {
    const { keys, to, emptyTo } = this.#plan;
    const from = keys[keys.length - 1];
    const isEmpty = to !== NONE && row.textStart(to) === row.textEnd(to);
    this.#hasEmptyEnds ||= isEmpty;
    if (!isPlainPlace(row.bytes, row.textStart(from), row.textEnd(from), notation)) return false;
    if (isEmpty) return emptyTo !== 'point';
    return to === NONE || isPlainPlace(row.bytes, row.textStart(to), row.textEnd(to), notation);
  }

  /** Puts what is to be stored in the cells of the key; false if that leaves a part empty. */
  #tidy(row: RowScanner): boolean {
    const plan = this.#plan;
    const { keys } = plan;
    const parts = this.#keyColumns.map((column) =>
      tidyKey(row.text(column), plan.trim ?? !row.isQuoted(column), plan, row.tally, row.line),
    );
    if (keys.some((_, part) => parts[part] === '')) {
      if (row.count > 1) note(row.tally, 'noKey', row.line);
      return false;
    }
    if (plan.ends) this.#spellEnds(parts, plan.ends);
    for (const [part, column] of this.#keyColumns.entries())
      row.columns.setText(row.cell(column), CellType.Text, parts[part]);
    return true;
  }

  #spellEnds(parts: string[], notation: Notation): void {
    const { tally, line } = this.#row;
    const { keys, to, emptyTo } = this.#plan;
    const end = keys.length;
    try {
      for (const part of [end - 1, end]) parts[part] = spellEnd(parts[part], notation, tally, line);
    } catch (error) {
      throw shifted(error, line);
    }
    this.#hasEmptyEnds ||= to !== NONE && parts[end] === '';
    if (emptyTo === 'point') parts[end] ||= parts[end - 1];
  }
}

export default (plan: TableEntryPlan): TableService => new TableService(plan);
