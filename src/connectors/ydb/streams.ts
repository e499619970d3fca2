// The ways to stream rows in key order from just after a given key, which is what makes a read resumable.
import { create } from '@bufbuild/protobuf';
import { ExecMode, Syntax } from '@ydbjs/api/query';
import { ExecuteScanQueryRequest_Mode } from '@ydbjs/api/table';
import { type ResultSet, type TypedValue, TypedValueSchema } from '@ydbjs/api/value';
import { codecOf } from './codecs.js';
import { type Key, lastKey } from './pages.js';
import { openSession, quote, type Service } from './service.js';
import { checkStatus, isUnimplemented } from './status.js';
import type { Table } from './tables.js';

/** Keeps what a stream reads ahead small. The server treats it as a hint. */
const PAGE_BYTES = 1n << 20n;

/** How many rows one query of a column table gives. It bounds what the server must hold to sort them. */
const QUERY_ROWS = 50_000;

/** Streams the rows of one part of a table in key order, leaving out those up to and including `after`. */
export type Stream = (service: Service, after: Key | undefined, signal: AbortSignal) => AsyncGenerator<ResultSet, void>;

/** Streams that together give `columns` of every row of `table` once. */
export function streamsOf(table: Table, columns: string[]): Stream[] {
  if (table.store === 'column') return [columnTable(table, columns)];
  return [undefined, ...table.bounds].map((from, i) => keyRange(table, columns, from, table.bounds[i]));
}

/** One partition of a row table. Being a range of keys, it stays right if the table is split or merged meanwhile. */
function keyRange({ path }: Table, columns: string[], from?: TypedValue, to?: TypedValue): Stream {
  return async function* (service, after, signal) {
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

/** A whole column table, which has no key ranges. Only a server without the query service gets a scan query. */
function columnTable(table: Table, columns: string[]): Stream {
  return async function* (service, after, signal) {
    try {
      yield* queries(table, columns)(service, after, signal);
    } catch (error) {
      if (!isUnimplemented(error)) throw error;
      yield* scan(table, columns)(service, after, signal);
    }
  };
}

/** One query after another, until one finds nothing. Given no session, the server makes one for each. */
function queries(table: Table, columns: string[]): Stream {
  return async function* (service, after, signal) {
    let last = after;
    for (let found = true; found; ) {
      found = false;
      const { yql, parameters } = select(table, columns, last);
      const content = { syntax: Syntax.YQL_V1, text: `${yql} LIMIT ${QUERY_ROWS};` };
      const query = { case: 'queryContent' as const, value: content };
      const request = { execMode: ExecMode.EXECUTE, query, parameters, responsePartLimitBytes: PAGE_BYTES };
      for await (const part of service.executeQuery(request, { signal })) {
        checkStatus(part);
        if (!part.resultSet?.rows.length) continue;
        found = true;
        last = lastKey(part.resultSet, table.primaryKey);
        yield part.resultSet;
      }
    }
  };
}

function scan(table: Table, columns: string[]): Stream {
  return async function* (service, after, signal) {
    const { yql, parameters } = select(table, columns, after);
    const query = { query: { case: 'yqlText' as const, value: `${yql};` } };
    const request = { mode: ExecuteScanQueryRequest_Mode.EXEC, query, parameters };
    for await (const response of service.streamExecuteScanQuery(request, { signal })) {
      checkStatus(response);
      if (response.result?.resultSet) yield response.result.resultSet;
    }
  };
}

/** The rows that follow `after`. A column table's keys are never NULL, so `>` is total. */
function select({ path, primaryKey }: Table, columns: string[], after: Key = []) {
  const key = primaryKey.map(quote).join(', ');
  const names = after.map((_, i) => `$k${i}`);
  const lines = [
    ...after.map(({ type }, i) => `DECLARE ${names[i]} AS ${declared(type)};`),
    `SELECT ${columns.map(quote).join(', ')} FROM ${quote(path)}`,
    ...(after.length > 0 ? [`WHERE (${key}) > (${names.join(', ')})`] : []),
    `ORDER BY ${key}`,
  ];
  return { yql: lines.join('\n'), parameters: Object.fromEntries(after.map((value, i) => [names[i], value])) };
}

function declared(type: TypedValue['type']): string {
  return codecOf(type).name + (type?.type.case === 'optionalType' ? '?' : '');
}
