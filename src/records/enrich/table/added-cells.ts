import { isAscii, isUtf8 } from 'node:buffer';
import type { Reader } from '../../../dictionary/reader.js';
import { AddedValues } from '../../../lookup/added-values.js';
import { type Answers, NO_MATCH } from '../../../lookup/answers.js';
import type { CheckedLookup } from '../../../lookup/check.js';
import { hasFields } from '../../../lookup/paths.js';
import { Tag } from '../../../values/tags.js';
import { plainText } from '../../json/stringify.js';
import type { OpenLookup } from '../types.js';
import type { ValueColumns } from './added-columns.js';
import type { CellWriter } from './cell-writer.js';
import { TextBytes } from './text-bytes.js';

const { Text } = Tag;

/** Writes the cells that one lookup adds to a row: the value, its fields, then the details of the match. */
export class AddedCells {
  readonly #lookup: CheckedLookup;
  readonly #reader: Reader;
  readonly #columns: ValueColumns;
  readonly #fieldSet: Set<string>;
  readonly #delimiter: number;
  #answers!: Answers;
  #values!: AddedValues;
  /** The batch's bytes, if its text values can be copied from them unseen. */
  #text: TextBytes | undefined;

  constructor({ lookup, reader }: OpenLookup, columns: ValueColumns, delimiter: number) {
    this.#lookup = lookup;
    this.#reader = reader;
    this.#columns = columns;
    this.#fieldSet = new Set(columns.fields);
    this.#delimiter = delimiter;
  }

  /** Moves to the answers of another batch. */
  use(answers: Answers): void {
    const { rows } = answers;
    this.#answers = answers;
    this.#values = new AddedValues(answers, this.#reader);
    const bytes = rows.bytes.subarray(0, rows.length);
    // Other formats hold any bytes, of which two neighbours might pass for UTF-8 together.
    const isText = this.#reader.description.format === 'lookaside' ? isUtf8 : isAscii;
    const copies = this.#columns.fields.length === 0 && isText(bytes.subarray(rows.keyStart(0)));
    this.#text = copies ? new TextBytes(bytes, this.#delimiter) : undefined;
  }

  /** Writes the cells for one copy of a row of the batch. */
  write(record: number, copy: number, out: CellWriter): void {
    const { rows } = this.#answers;
    const details = this.#lookup.details.length;
    // A cell holds no array, so each record has one key.
    const row = this.#answers.rowOf(record, copy);
    if (row === NO_MATCH) {
      this.#writeDefault(out);
      out.emptyCells(details);
      return;
    }
    if (this.#text && rows.tag(row) === Text) out.cellFrom(this.#text, rows.valueStart(row), rows.valueEnd(row));
    else this.#writeValue(this.#values.at(0, record, copy), out);
    for (let name = 1; name <= details; name++) out.cell(cellText(this.#values.at(name, record, copy)));
  }

  /** Where there are only the columns of fields, a default that has none goes into each. */
  #writeDefault(out: CellWriter): void {
    const value = this.#lookup.default;
    const { whole, fields } = this.#columns;
    if (value === null) out.emptyCells(Number(whole) + fields.length);
    else if (whole || hasFields(value)) this.#writeValue(value, out);
    else for (let field = 0; field < fields.length; field++) out.cell(cellText(value));
  }

  #writeValue(value: unknown, out: CellWriter): void {
    const { whole, fields } = this.#columns;
    const object = fields.length > 0 && hasFields(value) ? value : undefined;
    if (whole) {
      const spread = object !== undefined && Object.keys(object).every((name) => this.#fieldSet.has(name));
      out.cell(spread ? '' : cellText(value));
    }
    for (const name of fields) out.cell(object && Object.hasOwn(object, name) ? cellText(object[name]) : '');
  }
}

function cellText(value: unknown): string {
  return value === null || value === undefined ? '' : plainText(value);
}
