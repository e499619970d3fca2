import { isAscii } from 'node:buffer';
import { EntryPacker } from '../../build/entry-packer.js';
import { copyInto, type SharedBytes } from '../../executor/slot.js';
import { ByteWriter } from '../../values/byte-writer.js';
import type { Column } from '../../values/columns.js';
import type { Dialect } from '../read/csv/dialect.js';
import { tooManyCells } from '../read/csv/layout.js';
import { RowScanner } from '../read/csv/scanner.js';
import { shifted } from '../read/faults.js';
import { note, type Tally } from '../read/position.js';
import { asBuffer, EMPTY } from '../read/text/bytes.js';
import { plainWeight, readWeight } from '../read/weights.js';
import type { EntryOptions } from './options.js';
import { NONE } from './table-columns.js';
import { type TableKeyPlan, TableKeys } from './table-keys.js';

/** Small, since each of a build's files gets a writer. It grows to fit a chunk's entries, and then stays. */
const OUTPUT_BYTES = 1024;

/** All that a thread needs to make entries of any chunk of one table. */
export interface TableEntryPlan extends TableKeyPlan, Pick<EntryOptions, 'ragged'> {
  dialect: Dialect;
  columns: string[];
  used: number;
  hasHeader: boolean;
  /** The start of a value that is an object, if MessagePack can hold it. */
  shape: Uint8Array | undefined;
}

/** A row that has aliases, or that only the build's own encoder can take, or refuse. */
export interface PlainEntry {
  /** How many bytes of the packed entries come before it. */
  after: number;
  /** The parts of its key, and with ranges its end. */
  key: string[];
  aliases: string[];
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
  readonly #keys: TableKeys;
  readonly #layout: { key: Column[]; value: Column[] };
  readonly #aliases: Column[];
  /** The name in the header of the key's first column; empty where there is none. */
  readonly #keyName: Buffer;
  readonly #out = new ByteWriter(OUTPUT_BYTES);
  #plain: PlainEntry[] = [];

  constructor(plan: TableEntryPlan) {
    const { columns, keys, ranges, shape } = plan;
    this.#plan = plan;
    this.#row = new RowScanner(EMPTY, plan.dialect, plan.trim !== false, columns.length);
    this.#keys = new TableKeys(plan, this.#row.columns.capacity);
    this.#keyName = Buffer.from(plan.hasHeader && plan.used > 1 ? columns[keys[0]] : '');
    const all = this.#row.columns.list();
    this.#layout = { key: this.#keys.columns.list(), value: plan.fields.map((column) => all[column]) };
    this.#aliases = plan.aliases.map(({ column }) => all[column]);
    this.#packer = new EntryPacker({ ...this.#layout, ranges: ranges !== undefined, shape });
  }

  /** The entries come back behind the chunk, in its buffer if they fit. */
  pack(chunk: SharedBytes): TableEntries {
    const row = this.#row;
    const keys = this.#keys;
    const ascii = isAscii(chunk);
    let lastKey: string | undefined;
    row.reset(asBuffer(chunk));
    this.#out.length = 0;
    this.#plain = [];
    for (let count = row.nextBatch(); count > 0; count = row.nextBatch()) {
      keys.columns.reset(row.bytes);
      const last = this.#chooseRows(count, ascii);
      if (last !== NONE) lastKey = keys.columns.text(last);
      this.#packer.pack(this.#out, this.#decline);
    }
    const output = copyInto(chunk.buffer, chunk.length, this.#out.written());
    return { output, plain: this.#plain, lines: row.lines, tally: row.tally, lastKey, hasEmptyEnds: keys.hasEmptyEnds };
  }

  /** Goes through the `count` rows of a batch, and returns the place of the last that holds an entry. */
  #chooseRows(count: number, ascii: boolean): number {
    const row = this.#row;
    const { used, columns, weight: weightColumn, value, fields, shape } = this.#plan;
    const packable = this.#aliases.length === 0 && (shape !== undefined || value !== NONE || fields.length === 0);
    let last = NONE;
    for (let place = 0; place < count; place++) {
      row.visit(place);
      const usual = row.count === used && !row.trimmed && this.#keys.areFilled(row);
      if ((!usual && !this.#admit(row)) || (this.#mayBeHeader(row) && row.repeats(columns))) continue;
      const weight = weightColumn === NONE ? 0 : this.#readWeight(row);
      if (!this.#keys.take(row, ascii)) continue;
      last = place;
      if (packable) this.#packer.choose(last, weight, row.line);
      else this.#decline(last, weight, row.line);
    }
    return last;
  }

  readonly #decline = (place: number, weight: number, line: number): void => {
    const textOf = ({ columns, column }: Column) => columns.text(column * columns.capacity + place);
    const [key, aliases, fields] = [this.#layout.key, this.#aliases, this.#layout.value].map((some) =>
      some.map(textOf),
    );
    this.#plain.push({ after: this.#out.length, key, aliases, fields, weight, line });
  };

  /** Looks at a row that is out of the ordinary; false if it holds no entry. */
  #admit(row: RowScanner): boolean {
    const { used, ragged } = this.#plan;
    if (row.isEmptyFrom(0)) return false;
    if (!row.isEmptyFrom(used) && !ragged) throw tooManyCells(row, used, 'ignore the extra cells');
    if (!this.#keys.areFilled(row)) {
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
}

export default (plan: TableEntryPlan): TableService => new TableService(plan);
