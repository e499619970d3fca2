import { distinctNames, findColumn, looseName, namesListed } from '../read/columns.js';
import type { TableInput } from '../read/input.js';
import { type DecimalMark, decimalMarkOf } from '../read/weights.js';
import type { Feed } from './feed.js';

const SEMICOLON = 0x3b;

/** In place of a column's index, where there is none. */
export const NONE = -1;

/** Which of a table's columns make its entries, by their indexes. */
export interface EntryColumns {
  /** One for each part of the key. */
  keys: number[];
  /** The end of a range. */
  to: number;
  weight: number;
  decimal: DecimalMark;
  /** The column that is stored as it is; else the columns and names of an object; else, with none, `true`. */
  value: number;
  fields: number[];
  names: string[];
}

/** Finds the columns that the user chose, or that the first file did. */
export function entryColumns(feed: Feed, { layout, position }: TableInput): EntryColumns {
  const { columns, used, header, rows, dialect } = layout;
  const { options } = feed;
  const find = (name: string) => findColumn(columns, name, position.name);
  const names = distinctNames(columns);
  const has = (name: string) => columns.some((column) => looseName(column) === looseName(name));
  const keys = feed.key === undefined || (!header && !options.key) ? [0] : namesListed(feed.key, has).map(find);
  if (header && columns.indexOf(columns[0], 1) < 0) feed.key ??= [names[0]];
  const [to, weight] = [options.to, options.weight].map((name) => (name === undefined ? NONE : find(name)));
  const decimal =
    options.decimal ??
    decimalMarkOf(rows.map((row) => row.cells[weight] ?? '')) ??
    (dialect.delimiter === SEMICOLON ? ',' : '.');

  const others = Array.from({ length: used }, (_, index) => index).filter(
    (index) => ![...keys, to, weight].includes(index),
  );
  const fields = options.value?.map(find) ?? others;
  const single = fields.length === 1 && (options.value !== undefined || options.textValues);
  const value = single ? fields[0] : NONE;
  return { keys, to, weight, decimal, value, fields, names: feed.spell(fields.map((index) => names[index])) };
}
