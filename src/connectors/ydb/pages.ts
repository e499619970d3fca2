// What is read from a page of rows before its cells are decoded.
import { create } from '@bufbuild/protobuf';
import { type ResultSet, type TypedValue, TypedValueSchema } from '@ydbjs/api/value';
import { show } from '../../arguments.js';
import { LookasideError } from '../../errors.js';

/** The values of a row's key columns, as the server sent them: a `Date` would drop a timestamp's microseconds. */
export type Key = TypedValue[];

/** The key of the last row of `page`, which must have one. */
export function lastKey(page: ResultSet, primaryKey: string[]): Key {
  const { items } = page.rows[page.rows.length - 1];
  return primaryKey.map((name) => {
    const index = indexOf(page, name);
    return create(TypedValueSchema, { type: page.columns[index].type, value: items[index] });
  });
}

/** Where the column `name` is in each row of `page`. */
export function indexOf(page: ResultSet, name: string): number {
  const index = page.columns.findIndex((column) => column.name === name);
  if (index < 0) throw new LookasideError('IO', `the server's answer lacks the column ${show(name)}`);
  return index;
}
