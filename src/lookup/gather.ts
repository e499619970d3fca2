import { addon } from '../addon.js';
import type { Reader } from '../dictionary/reader.js';
import { CellType, Columns, rowsFor } from '../values/columns.js';
import { AddedValues } from './added-values.js';
import { type Answers, NO_MATCH } from './answers.js';
import type { CheckedLookup } from './check.js';
import { hasFields } from './paths.js';
import type { Selection } from './selection.js';
import { shapeTable } from './shape-table.js';

/** `kPendingRow` of native/columns/gather.h. `NO_MATCH` is its `kNullRow`. */
const PENDING_ROW = -2;

/** In place of an object that lies in the columns of its fields. */
const SPREAD = Symbol('spread');

/** Large values make a batch's cells any size. From here on the rest of the rows wait for the next turn. */
const HEAP_BYTES = 4 * 1024 * 1024;

/** The columns that a lookup's values go into. */
export interface ValueColumns {
  /** The fields of object values, which have a column each. */
  fields: string[];
  /** Whether a column for the values that are not objects of those fields comes first. For those that are, it is raw and empty. */
  whole: boolean;
}

/** How a format holds the values that are no plain scalars. */
export interface CellForm {
  /** The type of the cell in which the addon prints an array, an object or a date. With `Pending` it prints none. */
  printed: CellType;
  /** Fills a cell that the addon has left. */
  put(columns: Columns, cell: number, value: unknown): void;
}

/** What one lookup adds, as columns: those of its values, and then one for each detail of the match. */
export class Gather {
  readonly columns: Columns;
  readonly #reader: Reader;
  readonly #values: ValueColumns;
  readonly #valueWidth: number;
  readonly #spread: Set<string>;
  readonly #form: CellForm;
  readonly #plan: object;
  readonly #rows: Int32Array;
  /** The cells' types again, as a `Buffer` is searched many bytes at a time. */
  readonly #types: Buffer;
  #answers!: Answers;
  #decoded: AddedValues | undefined;
  #selection!: Selection;
  #anyPending = false;

  constructor({ fields: picked, details }: CheckedLookup, reader: Reader, values: ValueColumns, form: CellForm) {
    const { whole, fields } = values;
    const spreads = fields.length > 0;
    // An object lists names such as "2024" first, in whatever order they were set.
    const chosen = spreads ? fields : Object.keys(Object.fromEntries((picked ?? []).map((name) => [name, null])));
    const picks = picked !== undefined;
    this.#plan = { ...shapeTable(reader, chosen), fields: chosen.length, picks, whole, spreads, printed: form.printed };
    this.#reader = reader;
    this.#values = values;
    this.#valueWidth = Number(whole) + fields.length;
    this.#spread = new Set(fields);
    this.#form = form;
    const width = this.#valueWidth + details.length;
    this.columns = new Columns(width, rowsFor(width));
    this.#types = Buffer.from(this.columns.types.buffer);
    this.#rows = new Int32Array(this.columns.capacity);
  }

  /** Starts a row of the columns for each of the first places of `selection`, and returns for how many there was room. */
  start(answers: Answers, selection: Selection): number {
    const { columns } = this;
    const rows = this.#rows.subarray(0, selection.records.length);
    findRows(answers, selection, rows);
    if (answers !== this.#answers) this.#decoded = undefined;
    this.#answers = answers;
    this.#selection = selection;
    columns.reset(Buffer.from(answers.rows.bytes.buffer));
    columns.types.fill(CellType.Pending, this.#valueWidth * columns.capacity);
    const count = addon.gather(this.#plan, rows, columns, HEAP_BYTES);
    this.#anyPending = this.#types.includes(CellType.Pending);
    return count;
  }

  /** Whether `finish` may have anything to do. */
  get unfinished(): boolean {
    return this.#anyPending;
  }

  /** Fills in what the addon has left of a row, and says whether there is room for another. A damaged value throws. */
  finish(place: number): boolean {
    const { columns } = this;
    for (let column = 0, cell = place; column < columns.width; column++, cell += columns.capacity) {
      if (columns.types[cell] !== CellType.Pending) continue;
      const value = this.#valueAt(column, place);
      if (value === SPREAD) columns.setSpan(cell, CellType.Raw, 0, 0);
      else this.#form.put(columns, cell, value);
    }
    return columns.heap.length < 2 * HEAP_BYTES;
  }

  #valueAt(column: number, place: number): unknown {
    const { whole, fields } = this.#values;
    const record = this.#selection.records[place];
    const copy = this.#selection.copies[place];
    this.#decoded ??= new AddedValues(this.#answers, this.#reader);
    if (column >= this.#valueWidth) return this.#decoded.at(column - this.#valueWidth + 1, record, copy);
    const value = this.#decoded.at(0, record, copy);
    const field = fields[column - Number(whole)];
    if (fields.length > 0 && hasFields(value)) {
      if (field !== undefined) return Object.hasOwn(value, field) ? value[field] : null;
      return Object.keys(value).every((name) => this.#spread.has(name)) ? SPREAD : value;
    }
    // Where there are only the columns of fields, a default that has none goes into each.
    return field === undefined || (!whole && value === this.#answers.lookup.default) ? value : null;
  }
}

/** Fills `rows` with the row that the addon is to gather for each of the first places of `selection`. */
function findRows(answers: Answers, { records, copies }: Selection, rows: Int32Array): void {
  const { default: otherwise, ties } = answers.lookup;
  // The addon makes nulls of a miss's own row too.
  if (answers.isPlain && otherwise === null && ties === 'first') {
    rows.set(records.subarray(0, rows.length));
    return;
  }
  const miss = otherwise === null ? NO_MATCH : PENDING_ROW;
  for (let place = 0; place < rows.length; place++) {
    const record = records[place];
    const row = answers.isList(record) ? PENDING_ROW : answers.rowOf(answers.firstKey(record), copies[place]);
    rows[place] = row === NO_MATCH ? miss : row;
  }
}
