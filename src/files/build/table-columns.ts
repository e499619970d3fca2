import type { Notation } from '../../values/notation.js';
import { distinctNames, findColumn, looseName, namesListed } from '../read/columns.js';
import type { TableInput } from '../read/input.js';
import { notationOf, placeNotation } from '../read/notation.js';
import { type Alias, aliasesIn } from './aliases.js';
import type { Feed } from './feed.js';

/** In place of a column's index, where there is none. */
export const NONE = -1;

/** Which of a table's columns make its entries, by their indexes. */
export interface EntryColumns {
  /** One for each part of the key. */
  keys: number[];
  aliases: Alias<number>[];
  /** The end of a range. */
  to: number;
  weight: number;
  /** How weights are written, and the ends of ranges of numbers or dates. */
  weights: Notation;
  ends: Notation | undefined;
  /** The column that is stored as it is; else the columns and names of an object; else, with none, `true`. */
  value: number;
  fields: number[];
  names: string[];
}

/** Finds the columns that the user chose, or that the first file did. */
export function entryColumns(feed: Feed, input: TableInput): EntryColumns {
  const { layout, position } = input;
  const { columns, used, header } = layout;
  const { options } = feed;
  const find = (name: string) => findColumn(columns, name, position.name);
  const names = distinctNames(columns);
  const has = (name: string) => columns.some((column) => looseName(column) === looseName(name));
  const keys = feed.key === undefined || (!header && !options.key) ? [0] : namesListed(feed.key, has).map(find);
  if (header && columns.indexOf(columns[0], 1) < 0) feed.key ??= [names[0]];
  const [to, weight] = [options.to, options.weight].map((name) => (name === undefined ? NONE : find(name)));
  const weights = notationOf('number', options, input, [weight]);
  const ends = placeNotation(options.ranges, options, input, [keys[keys.length - 1], to]);

  const aliases = aliasesIn(options, keys, has, find);
  const taken = [...keys, ...aliases.map(({ column }) => column), to, weight];
  const others = Array.from({ length: used }, (_, index) => index).filter((index) => !taken.includes(index));
  const fields = options.value?.map(find) ?? others;
  const single = fields.length === 1 && (options.value !== undefined || options.textValues);
  const value = single ? fields[0] : NONE;
  const spelt = feed.spell(fields.map((index) => names[index]));
  return { keys, aliases, to, weight, weights, ends, value, fields, names: spelt };
}
