import { create } from '@bufbuild/protobuf';
import { type ResultSet, TypedValueSchema } from '@ydbjs/api/value';
import type { Driver } from '@ydbjs/core';
import { show } from '../../arguments.js';
import { LookasideError } from '../../errors.js';
import { failure } from '../failure.js';
import { interleave } from '../interleave.js';
import { codecOf } from './codecs.js';
import { tableService } from './service.js';
import { backOff } from './status.js';
import { type Key, type Stream, streamsOf } from './streams.js';
import { describeTable, unknownColumn } from './tables.js';

type Row = Record<string, unknown>;

/** One pass over the table at `path`, a page of rows at a time. */
export async function* readPages(
  driver: Driver,
  path: string,
  chosen: readonly string[] | undefined,
  parallelism: number,
): AsyncGenerator<Row[], void> {
  let count = 0;
  try {
    const service = tableService(driver);
    const table = await describeTable(service, path);
    if (!table) throw new LookasideError('NOT_FOUND', 'it does not exist');
    const all = table.columns.map((column) => column.name);
    const columns = chosen ?? all;
    for (const name of columns) if (!all.includes(name)) throw unknownColumn(table, name);

    // The key is read even where it is not wanted: a broken stream is resumed by it.
    const streams = streamsOf(service, table, [...new Set([...columns, ...table.primaryKey])]);
    const read = (stream: Stream, signal: AbortSignal) => resuming(stream, table.primaryKey, signal);
    for await (const page of interleave(streams, parallelism, read)) {
      yield toRows(page, columns);
      count += page.rows.length;
    }
  } catch (error) {
    throw failure(`read YDB table '${path}'`, error, `${count} rows had been read.`);
  }
}

/** The pages of `stream`, which is reopened after the last key seen whenever it breaks in a retryable way. */
async function* resuming(stream: Stream, primaryKey: string[], signal: AbortSignal): AsyncGenerator<ResultSet, void> {
  let last: Key | undefined;
  let failures = 0;
  for (;;) {
    try {
      for await (const page of stream(last, signal)) {
        if (page.rows.length === 0) continue;
        last = lastKey(page, primaryKey);
        failures = 0;
        yield page;
      }
      return;
    } catch (error) {
      await backOff(error, ++failures, signal);
    }
  }
}

/** Kept undecoded: a `Date` would drop a timestamp's microseconds, and the rows within them would come twice. */
function lastKey(page: ResultSet, primaryKey: string[]): Key {
  const { items } = page.rows[page.rows.length - 1];
  return primaryKey.map((name) => {
    const index = indexOf(page, name);
    return create(TypedValueSchema, { type: page.columns[index].type, value: items[index] });
  });
}

function toRows(page: ResultSet, columns: readonly string[]): Row[] {
  const fields = columns.map((name) => {
    const index = indexOf(page, name);
    return { name, index, codec: codecOf(page.columns[index].type) };
  });
  // `fromEntries` makes even `__proto__` an own field.
  return page.rows.map(({ items }) =>
    Object.fromEntries(
      fields.map(({ name, index, codec }) => {
        const cell = items[index];
        return [name, cell.value.case === 'nullFlagValue' ? null : codec.decode(cell)];
      }),
    ),
  );
}

function indexOf(page: ResultSet, name: string): number {
  const index = page.columns.findIndex((column) => column.name === name);
  if (index < 0) throw new LookasideError('IO', `the server's answer lacks the column ${show(name)}`);
  return index;
}
