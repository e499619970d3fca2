import { isAscii } from 'node:buffer';
import { lastPart } from '../../dictionary/key-parts.js';
import type { Reader } from '../../dictionary/reader.js';
import type { Rows } from '../../dictionary/rows.js';
import type { Key } from '../../dictionary/types.js';
import { Tag } from '../../values/tags.js';
import { hasFields } from '../json/fields.js';
import { plainText } from '../json/stringify.js';
import type { CellWriter } from './cell-writer.js';
import { detailNames, type TableStep } from './plan.js';
import { TextBytes } from './text-bytes.js';

const { Missing, Text } = Tag;

/** Writes the cells that one lookup adds to a row: the value, its fields, then the matched key and its distance. */
export class AddedCells {
  readonly #step: TableStep;
  readonly #reader: Reader;
  readonly #details: number;
  readonly #fieldSet: Set<string>;
  readonly #delimiter: number;
  #rows!: Rows;
  #text!: TextBytes;
  /** Whether the batch's text values can be copied unseen. */
  #copiesText = false;
  /** The batch as JavaScript values, made only once some row needs it. */
  #values: unknown[] | undefined;
  #keys: Key[] | undefined;

  constructor(step: TableStep, reader: Reader, delimiter: number) {
    this.#delimiter = delimiter;
    this.#step = step;
    this.#reader = reader;
    this.#details = detailNames(step).length;
    this.#fieldSet = new Set(step.fields);
  }

  /** Moves to the answers of another batch. */
  use(rows: Rows): void {
    this.#rows = rows;
    this.#text = new TextBytes(rows.bytes.subarray(0, rows.length), this.#delimiter);
    // Other formats do not promise that their text is UTF-8.
    const valid =
      this.#reader.description.format === 'lookaside' || isAscii(this.#text.bytes.subarray(rows.keyStart(0)));
    this.#copiesText = valid && this.#step.fields.length === 0;
    this.#values = this.#keys = undefined;
  }

  /** Writes the cells for one row of the batch. */
  write(row: number, out: CellWriter): void {
    const rows = this.#rows;
    const tag = rows.tag(row);
    if (tag === Missing) {
      out.emptyCells(Number(this.#step.whole) + this.#step.fields.length + this.#details);
      return;
    }
    if (tag === Text && this.#copiesText) {
      out.cellFrom(this.#text, rows.valueStart(row), rows.valueEnd(row));
    } else {
      this.#values ??= this.#reader.results.values(rows);
      this.#writeValue(this.#values[row], out);
    }
    if (this.#details === 0) return;
    this.#keys ??= this.#reader.results.map(rows, lastPart);
    out.cell(plainText(this.#keys[row]));
    if (this.#details > 1) out.cell(String(rows.distance(row)));
  }

  #writeValue(value: unknown, out: CellWriter): void {
    const { whole, fields } = this.#step;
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
