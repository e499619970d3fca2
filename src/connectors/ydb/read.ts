import type { ResultSet } from '@ydbjs/api/value';
import type { Driver } from '@ydbjs/core';
import { LookasideError } from '../../errors.js';
import { failure } from '../failure.js';
import { interleave } from '../interleave.js';
import { codecOf } from './codecs.js';
import { Nodes } from './nodes.js';
import { indexOf, type Key, lastKey } from './pages.js';
import { type Stream, streamsOf } from './streams.js';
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
    const nodes = Nodes.of(driver);
    const table = await describeTable(nodes, path);
    if (!table) throw new LookasideError('NOT_FOUND', 'it does not exist');
    const all = table.columns.map((column) => column.name);
    const columns = chosen ?? all;
    for (const name of columns) if (!all.includes(name)) throw unknownColumn(table, name);

    // The key is read even where it is not wanted: a broken stream is resumed by it.
    const streams = streamsOf(table, [...new Set([...columns, ...table.primaryKey])]);
    const read = (stream: Stream, signal: AbortSignal) => resuming(nodes, stream, table.primaryKey, signal);
    for await (const page of interleave(streams, parallelism, read)) {
      yield toRows(page, columns);
      count += page.rows.length;
    }
  } catch (error) {
    throw failure(`read YDB table '${path}'`, error, `${count} rows had been read.`);
  }
}

/** The pages of `stream`, which is reopened after the last key seen whenever it breaks in a retryable way. */
async function* resuming(
  nodes: Nodes,
  stream: Stream,
  primaryKey: string[],
  signal: AbortSignal,
): AsyncGenerator<ResultSet, void> {
  let last: Key | undefined;
  let failures = 0;
  for (;;) {
    const route = nodes.next();
    try {
      for await (const page of stream(route.service, last, signal)) {
        if (page.rows.length === 0) continue;
        last = lastKey(page, primaryKey);
        failures = 0;
        yield page;
      }
      return;
    } catch (error) {
      await nodes.recover(route, error, ++failures, signal);
    }
  }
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
