import { LookasideError } from '../../errors.js';
import { trimKey } from '../../lookup/spelling.js';
import { option } from '../../remedies.js';
import { listNames, looseName, namesListed } from '../read/columns.js';
import { quoted } from '../read/faults.js';
import type { EntryOptions } from './options.js';

/** A column with further names for one part of a row's key. */
export interface Alias<Column = string> {
  column: Column;
  part: number;
  /** Whether it is that part's own column, whose cell is then a list of names and no name itself. */
  isKey: boolean;
}

/**
 * The option `alias` for one file, whose `key` has these columns. `has` tells whether a name is a whole column's, and
 * `find` gives the column that the user means by one.
 */
export function aliasesIn<Column>(
  { alias = [], ranges }: EntryOptions,
  key: Column[],
  has: (name: string) => boolean,
  find: (name: string) => Column,
): Alias<Column>[] {
  const loose = (column: Column) => looseName(String(column));
  return namesListed(alias, has).map((given) => {
    const at = has(given) ? -1 : given.indexOf('=');
    const column = find(given.slice(at + 1).trim());
    const stoodFor = at < 0 ? column : find(given.slice(0, at).trim());
    const part = at < 0 && key.length === 1 ? 0 : key.map(loose).indexOf(loose(stoodFor));
    if (part < 0) {
      const problem = at < 0 ? 'does not say which part' : `names ${listNames([given.slice(0, at)])}, which is no part`;
      const remedy = `Write the key's column first, as in ${option('alias', 'name=trading_as')}`;
      throw new LookasideError(
        'BAD_INPUT',
        `The alias ${quoted(given)} ${problem} of the key it stands for. ${remedy}.`,
      );
    }
    if (part === key.length - 1 && ranges !== undefined && ranges !== 'ip') {
      throw new LookasideError(
        'BAD_INPUT',
        `The alias ${quoted(given)} stands for the start of a range, which has one.`,
      );
    }
    return { column, part, isKey: loose(column) === loose(key[part]) };
  });
}

/** The names in a field: the items of an array, even one written as JSON in a cell, and each split at `separator`. */
export function namesIn(field: unknown, separator: string | undefined): unknown[] {
  const items = typeof field === 'string' ? (arrayIn(field) ?? [field]) : [field].flat();
  return items.flatMap((item) => {
    if (typeof item !== 'string') return item ?? [];
    return (separator === undefined ? [item] : item.split(separator)).flatMap((name) => trimKey(name) || []);
  });
}

/** Of names only: `[1.50]` would not come back as it was written, and `[sic]` is a name. */
function arrayIn(cell: string): unknown[] | undefined {
  if (!/^\s*\[\s*["\]]/.test(cell)) return undefined;
  try {
    return JSON.parse(cell) as unknown[];
  } catch {
    return undefined;
  }
}

/** The distinct keys of a row: its own, and one for each name that `names` has for each of `aliases`. */
export function keysOfRow(key: unknown[], aliases: Alias<unknown>[], names: unknown[][]): unknown[][] {
  const own = [...key];
  for (const [at, { part, isKey }] of aliases.entries()) if (isKey) own[part] = names[at][0] ?? own[part];
  const keys = [own, ...aliases.flatMap(({ part }, at) => names[at].map((name) => own.with(part, name)))];
  return [...new Map(keys.map((parts) => [parts.join('\0'), parts])).values()];
}
