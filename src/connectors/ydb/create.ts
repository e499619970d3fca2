// A new table's columns, inferred from its first rows.
import { show } from '../../arguments.js';
import { badInput } from '../failure.js';
import { quote } from './service.js';
import type { Store } from './types.js';

/** The key column of a table created without `primaryKey`. Bulk upserts do not fill Serial columns, so it is a UUID. */
export const GENERATED_KEY = '_lookaside_key';

/** Timestamp ends here. Timestamp64, which goes on, is only in newer servers and so only used where needed. */
const TIMESTAMP_END = Date.UTC(2106, 0, 1);

/** The fields of a row, leaving out those that are `undefined`. */
export function fieldsOf(row: unknown, what = 'a row'): [string, unknown][] {
  if (typeof row !== 'object' || row === null || Symbol.iterator in row) {
    throw badInput(`${what} must be an object with a field for each column, not ${show(row)}`);
  }
  return Object.entries(row).filter(([, value]) => value !== undefined);
}

/** The statement that creates a table for rows like `sample`. */
export function createStatement(path: string, sample: unknown[], named: string[] | undefined, store: Store): string {
  const values = new Map<string, unknown[]>(named ? [] : [[GENERATED_KEY, ['']]]);
  for (const [name, value] of sample.flatMap((row, i) => fieldsOf(row, `row ${i + 1}`))) {
    const seen = values.get(name) ?? [];
    if (value !== null) seen.push(value);
    values.set(name, seen);
  }

  const primaryKey = named ?? [GENERATED_KEY];
  for (const name of primaryKey) {
    if (!values.get(name)?.length) throw badInput(`the rows have no value for the key column ${show(name)}`);
  }
  const columns = [...values].map(([name, seen]) =>
    primaryKey.includes(name)
      ? `${quote(name)} ${keyType(name, seen, store)} NOT NULL`
      : `${quote(name)} ${columnType(name, seen, store)}`,
  );
  const key = primaryKey.map(quote).join(', ');
  const storage = store === 'column' ? ` PARTITION BY HASH (${key}) WITH (STORE = COLUMN)` : '';
  return `CREATE TABLE ${quote(path)} (${columns.join(', ')}, PRIMARY KEY (${key}))${storage};`;
}

function columnType(name: string, values: unknown[], store: Store): string {
  // With only nulls to go by (as after a run of misses), Json is the type that can take whatever comes later.
  if (values.length === 0) return 'Json';
  if (values.every((value) => typeof value === 'string')) return 'Utf8';
  // Column tables have Bool only from YDB 26.1.
  if (values.every((value) => typeof value === 'boolean')) return store === 'column' ? 'Uint8' : 'Bool';
  // Whole numbers so far do not promise whole numbers later.
  if (values.every((value) => typeof value === 'number')) return 'Double';
  if (values.every(isInteger)) return values.some((value) => value >= 2n ** 63n) ? 'Uint64' : 'Int64';
  if (values.every((value) => value instanceof Uint8Array)) return 'String';
  if (values.every((value) => value instanceof Date)) {
    return values.some((date) => date.getTime() < 0 || date.getTime() >= TIMESTAMP_END) ? 'Timestamp64' : 'Timestamp';
  }
  if (values.some((value) => value instanceof Date || value instanceof Uint8Array)) {
    throw badInput(`the field ${show(name)} mixes dates or bytes with other values. Give it one type`);
  }
  return 'Json';
}

/** YDB allows neither Double nor Json in a key. */
function keyType(name: string, values: unknown[], store: Store): string {
  const type = columnType(name, values, store);
  if (type === 'Double' && values.every(isInteger)) return 'Int64';
  if (type !== 'Double' && type !== 'Json') return type;
  throw badInput(`the key column ${show(name)} needs values of one type: text, integers, booleans, dates or bytes`);
}

function isInteger(value: unknown): value is bigint | number {
  return typeof value === 'bigint' || Number.isSafeInteger(value);
}
