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

/** For a column that an object has no field for. */
const EMPTY = new Cell();

/** Writes the cells that one lookup adds to a row: the value, its fields, then the details of the match. */
export class AddedCells {
  readonly #lookup: CheckedLookup;
  readonly #reader: Reader;
  readonly #columns: ValueColumns;
  readonly #fieldSet: Set<string>;
  readonly #stored: StoredValues<Cell[]>;
  #answers!: Answers;
  #values!: AddedValues;

  constructor({ lookup, reader }: OpenLookup, columns: ValueColumns) {
    this.#lookup = lookup;
    this.#reader = reader;
    this.#columns = columns;
    this.#fieldSet = new Set(columns.fields);
    this.#stored = new StoredValues(lookup, reader, (object) => this.#cellsOf(object));
  }

  /** Moves to the answers of another batch. */
  use(answers: Answers): void {
    this.#answers = answers;
    this.#values = new AddedValues(answers, this.#reader);
    this.#stored.use(answers.rows);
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
    if (!this.#copyValue(row, out)) this.#writeValue(this.#values.at(0, record, copy), out);
    for (let name = 1; name <= details; name++) out.cellOf(this.#values.at(name, record, copy));
  }

  #copyValue(row: number, out: CellWriter): boolean {
    const stored = this.#stored;
    if (this.#columns.fields.length === 0) {
      const { rows } = this.#answers;
      const isText = stored.isText(row);
      if (isText) out.cellFrom(stored.source, rows.valueStart(row), rows.valueEnd(row));
      return isText;
    }
    const cells = stored.object(row);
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
