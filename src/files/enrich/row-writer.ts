import { addon } from '../../addon.js';
import type { CellForm } from '../../lookup/gather.js';
import type { ByteWriter } from '../../values/byte-writer.js';
import { listColumns, packLabels } from '../../values/column-list.js';
import { CellType, type Column, isPrintable } from '../../values/columns.js';
import { plainJson, plainText } from '../read/json/stringify.js';

/** How rows are spelled: as JSON Lines, or as CSV that is safe to open in a spreadsheet if it `escapeFormulas`. */
export type RowSyntax = { json: true } | { delimiter: number; backslashes?: boolean; escapeFormulas: boolean };

/** One cell of each row of the output. */
export interface RowField extends Column {
  /** What goes before it. In JSON a leading comma is left out where the object has no member yet. */
  label: string;
  /** Whether it is the input's own, and so has a cell for each record instead of each row. It is never a formula. */
  own?: boolean;
}

/** Cells for CSV. */
export const CSV_CELLS = printedAs(CellType.Text, plainText);

/** Cells for JSON. */
export const JSON_CELLS = printedAs(CellType.Raw, plainJson);

/** What goes before the value of a JSON object's member. */
export function memberLabel(name: string): string {
  return `,${JSON.stringify(name)}:`;
}

/** Prints columns as rows of text, with native/columns/row_writer.h. */
export class RowWriter {
  /** How many cells have gained an apostrophe. */
  escaped = 0;
  readonly #layout: object;

  /** Each row is its `fields`, and then `end`. */
  constructor(syntax: RowSyntax, fields: readonly RowField[], end = '') {
    const own = Uint8Array.from(fields, (field) => Number(field.own === true));
    const labels = packLabels([...fields.map(({ label }) => label), end]);
    this.#layout = { delimiter: 0, ...syntax, ...labels, columns: listColumns(fields), own };
  }

  /** Appends a row for each of `records` from `first` on, but stops after `room` bytes. Returns how many it wrote. */
  write(records: Uint32Array, first: number, out: ByteWriter, room = Infinity): number {
    const [rows, escaped] = addon.printRows(this.#layout, records, first, out, room);
    this.escaped += escaped;
    return rows;
  }
}

function printedAs(printed: CellType, print: (value: unknown) => string): CellForm {
  return {
    printed,
    put(columns, cell, value) {
      if (value === null || value === undefined) columns.types[cell] = CellType.Null;
      else if (typeof value === 'number' && isPrintable(value)) columns.setDouble(cell, value);
      else columns.setText(cell, printed, print(value));
    },
  };
}
