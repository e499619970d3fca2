import type { Reader } from '../../../dictionary/reader.js';
import { AddedValues } from '../../../lookup/added-values.js';
import { type Answers, NO_MATCH } from '../../../lookup/answers.js';
import type { CheckedLookup } from '../../../lookup/check.js';
import { hasFields } from '../../../lookup/paths.js';
import { StoredValues } from '../../../lookup/stored-values.js';
import { Cell, type SpannedObject } from '../../../values/spanned-object.js';
import type { OpenLookup } from '../types.js';
import type { ValueColumns } from './added-columns.js';
import type { CellWriter } from './cell-writer.js';
import { PlainSpans } from './plain-spans.js';

/** For a column that an object has no field for. */
const EMPTY = new Cell();

/** Writes the cells that one lookup adds to a row: the value, its fields, then the details of the match. */
export class AddedCells {
  readonly #lookup: CheckedLookup;
  readonly #reader: Reader;
  readonly #columns: ValueColumns;
  readonly #fieldSet: Set<string>;
  readonly #stored: StoredValues<Cell[]>;
  readonly #delimiter: number;
  #plain!: PlainSpans;
  #answers!: Answers;
  #values!: AddedValues;

  constructor({ lookup, reader }: OpenLookup, columns: ValueColumns, delimiter: number) {
    this.#lookup = lookup;
    this.#reader = reader;
    this.#columns = columns;
    this.#fieldSet = new Set(columns.fields);
    this.#delimiter = delimiter;
    this.#stored = new StoredValues(lookup, reader, (object) => this.#cellsOf(object));
  }

  /** Moves to the answers of another batch. */
  use(answers: Answers): void {
    this.#answers = answers;
    this.#values = new AddedValues(answers, this.#reader);
    this.#stored.use(answers.rows);
    this.#plain = new PlainSpans(this.#stored.source.bytes, this.#delimiter);
  }

  /** Writes the cells for one copy of a row of the batch. */
  write(record: number, copy: number, out: CellWriter): void {
    const details = this.#lookup.details.length;
    // A cell holds no array, so each record has one key.
    const row = this.#answers.rowOf(record, copy);
    if (row === NO_MATCH) {
      this.#writeDefault(out);
      out.emptyCells(details);
      return;
    }
    const copied = this.#columns.fields.length === 0 ? this.#copyText(row, out) : this.#copyFields(row, out);
    if (!copied) this.#writeValue(this.#values.at(0, record, copy), out);
    for (let name = 1; name <= details; name++) out.cellOf(this.#values.at(name, record, copy));
  }

  #copyText(row: number, out: CellWriter): boolean {
    if (!this.#stored.isText(row)) return false;
    const start = this.#answers.rows.valueStart(row);
    const end = this.#answers.rows.valueEnd(row);
    out.cellFrom(this.#stored.source, start, end, this.#plain.has(start, end));
    return true;
  }

  #copyFields(row: number, out: CellWriter): boolean {
    const cells = this.#stored.object(row);
    if (cells === undefined) return false;
    for (let column = 0; column < cells.length; column++) {
      const { source, start, end, value } = cells[column];
      if (source) out.cellFrom(source, start, end);
      else out.cellOf(value);
    }
    return true;
  }

  /** A cell for each column, if the object's fields all have one. */
  #cellsOf({ names, cells }: SpannedObject): Cell[] | undefined {
    const { whole, fields } = this.#columns;
    if (!this.#spreads(names)) return undefined;
    return [...(whole ? [EMPTY] : []), ...fields.map((name) => cells[names.indexOf(name)] ?? EMPTY)];
  }

  #spreads(names: string[]): boolean {
    return names.every((name) => this.#fieldSet.has(name));
  }

  /** Where there are only the columns of fields, a default that has none goes into each. */
  #writeDefault(out: CellWriter): void {
    const value = this.#lookup.default;
    const { whole, fields } = this.#columns;
    if (value === null) out.emptyCells(Number(whole) + fields.length);
    else if (whole || hasFields(value)) this.#writeValue(value, out);
    else for (let field = 0; field < fields.length; field++) out.cellOf(value);
  }

  #writeValue(value: unknown, out: CellWriter): void {
    const { whole, fields } = this.#columns;
    const object = fields.length > 0 && hasFields(value) ? value : undefined;
    if (whole) out.cellOf(object && this.#spreads(Object.keys(object)) ? null : value);
    for (const name of fields) out.cellOf(object && Object.hasOwn(object, name) ? object[name] : null);
  }
}
