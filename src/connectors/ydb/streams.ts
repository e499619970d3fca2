// The two ways to stream rows in key order from just after a given key, which is what makes a read resumable.
import { create } from '@bufbuild/protobuf';
import { ExecuteScanQueryRequest_Mode } from '@ydbjs/api/table';
import { type ResultSet, type TypedValue, TypedValueSchema } from '@ydbjs/api/value';
import { codecOf } from './codecs.js';
import { openSession, quote, type TableService } from './service.js';
import { checkStatus } from './status.js';
import type { Table } from './tables.js';

/** Keeps what a stream reads ahead small. The server treats it as a hint. */
const PAGE_BYTES = 1n << 20n;

/** The values of a row's key columns, exactly as the server sent them. */
export type Key = TypedValue[];

/** Streams the rows of one part of a table in key order, leaving out those up to and including `after`. */
export type Stream = (after: Key | undefined, signal: AbortSignal) => AsyncGenerator<ResultSet, void>;

/** Streams that together give `columns` of every row of `table` once. */
export function streamsOf(service: TableService, table: Table, columns: string[]): Stream[] {
  if (table.store === 'column') return [scan(service, table, columns)];
  return [undefined, ...table.bounds].map((from, i) => keyRange(service, table, columns, from, table.bounds[i]));
}

/** One partition of a row table. Being a range of keys, it stays right if the table is split or merged meanwhile. */
function keyRange(
  service: TableService,
  { path }: Table,
  columns: string[],
  from?: TypedValue,
  to?: TypedValue,
): Stream {
  return async function* (after, signal) {
    const fromBound = after
      ? { case: 'greater' as const, value: tuple(after) }
      : from && { case: 'greaterOrEqual' as const, value: from };
    const toBound = to && { case: 'less' as const, value: to };
    const request = { path, columns, keyRange: { fromBound, toBound }, ordered: true, batchLimitBytes: PAGE_BYTES };

    const session = await openSession(service);
    try {
      for await (const response of service.streamReadTable({ ...request, sessionId: session.id }, { signal })) {
        checkStatus(response);
        if (response.result?.resultSet) yield response.result.resultSet;
      }
    } finally {
      await session.close();
    }
  };
}

/** A key as a range's bound: a tuple whose items are all Optional, whatever the columns are. */
function tuple(key: Key): TypedValue {
  const elements = key.map(({ type }) =>
    type?.type.case === 'optionalType' ? type : { type: { case: 'optionalType' as const, value: { item: type } } },
  );
  return create(TypedValueSchema, {
    type: { type: { case: 'tupleType', value: { elements } } },
    value: { items: key.map(({ value }) => value ?? {}) },
  });
}

/** A whole column table, which has no key ranges, as a scan query. Its keys are never NULL, so `>` is total. */
function scan(service: TableService, { path, primaryKey }: Table, columns: string[]): Stream {
  return async function* (after = [], signal) {
    const key = primaryKey.map(quote).join(', ');
    const names = after.map((_, i) => `$k${i}`);
    const yql = [
      ...after.map(({ type }, i) => `DECLARE ${names[i]} AS ${declared(type)};`),
      `SELECT ${columns.map(quote).join(', ')} FROM ${quote(path)}`,
      ...(after.length > 0 ? [`WHERE (${key}) > (${names.join(', ')})`] : []),
      `ORDER BY ${key};`,
    ];
    const request = {
      query: { query: { case: 'yqlText' as const, value: yql.join('\n') } },
      parameters: Object.fromEntries(after.map((value, i) => [names[i], value])),
      mode: ExecuteScanQueryRequest_Mode.EXEC,
    };
    for await (const response of service.streamExecuteScanQuery(request, { signal })) {
      checkStatus(response);
      if (response.result?.resultSet) yield response.result.resultSet;
    }
  };
}

function declared(type: TypedValue['type']): string {
  return codecOf(type).name + (type?.type.case === 'optionalType' ? '?' : '');
}
