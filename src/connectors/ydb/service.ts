// Requests to YDB's services. All of them go through the user's driver.
import { type DescMessage, fromBinary, type MessageShape } from '@bufbuild/protobuf';
import { configureTextEncoding, getTextEncoding } from '@bufbuild/protobuf/wire';
import type { Operation } from '@ydbjs/api/operation';
import { ExecuteQueryResponsePartSchema, QueryServiceDefinition } from '@ydbjs/api/query';
import { SchemeServiceDefinition } from '@ydbjs/api/scheme';
import {
  CreateSessionResultSchema,
  ExecuteScanQueryPartialResponseSchema,
  ReadTableResponseSchema,
  TableServiceDefinition,
} from '@ydbjs/api/table';
import type { Driver } from '@ydbjs/core';
import { checkStatus } from './status.js';

/** How long the end of a session is waited for. The server expires those that it does not hear about. */
const DELETE_SESSION_MS = 2000;

const faithfulDecoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Like `fromBinary`, whose own decoder drops a U+FEFF from the start of each text. The process keeps that one. */
function decode<Schema extends DescMessage>(schema: Schema, bytes: Uint8Array): MessageShape<Schema> {
  const usual = getTextEncoding();
  configureTextEncoding({ ...usual, decodeUtf8: (text) => faithfulDecoder.decode(text) });
  try {
    return fromBinary(schema, bytes);
  } finally {
    configureTextEncoding(usual);
  }
}

/** `method`, with its answers read by `decode`. */
function decoding<Method extends object>(method: Method, schema: DescMessage): Method {
  return { ...method, responseDeserialize: (bytes: Uint8Array) => decode(schema, bytes) };
}

const { streamReadTable, streamExecuteScanQuery, createSession, deleteSession } = TableServiceDefinition;
const { describeTable, executeSchemeQuery, bulkUpsert } = TableServiceDefinition;

/** The methods that are used here, whichever service has them. */
const METHODS = {
  createSession,
  deleteSession,
  describeTable,
  executeSchemeQuery,
  bulkUpsert,
  listDirectory: SchemeServiceDefinition.listDirectory,
  streamReadTable: decoding(streamReadTable, ReadTableResponseSchema),
  streamExecuteScanQuery: decoding(streamExecuteScanQuery, ExecuteScanQueryPartialResponseSchema),
  executeQuery: decoding(QueryServiceDefinition.executeQuery, ExecuteQueryResponsePartSchema),
};

/** A client of those methods. */
export type Service = ReturnType<typeof connect>;

/** A client that talks to `node`, or else to whichever the driver chooses for each call. */
export function connect(driver: Driver, node: bigint | undefined) {
  return driver.createClient(METHODS, node);
}

/** The result of a successful operation. A failed one throws. */
export function resultOf<Schema extends DescMessage>(
  { operation }: { operation?: Operation },
  schema: Schema,
): MessageShape<Schema> {
  checkStatus(operation);
  return decode(schema, operation?.result?.value ?? new Uint8Array());
}

/** Starts a session. `close` never fails, so that it cannot hide the outcome of the work done in it. */
export async function openSession(service: Service): Promise<{ id: string; close(): Promise<unknown> }> {
  // Not abortable: the server might make the session all the same, and nobody would know its id to end it.
  const { sessionId } = resultOf(await service.createSession({}), CreateSessionResultSchema);
  return {
    id: sessionId,
    close: () =>
      Promise.allSettled([service.deleteSession({ sessionId }, { signal: AbortSignal.timeout(DELETE_SESSION_MS) })]),
  };
}

/** Runs `work` in a session of its own. Several of the retryable statuses spoil one, so no attempt reuses another's. */
export async function inSession<T>(service: Service, work: (sessionId: string) => Promise<T>): Promise<T> {
  const session = await openSession(service);
  try {
    return await work(session.id);
  } finally {
    await session.close();
  }
}

/** `name` as a YQL identifier. Within backticks no word is reserved, and escapes are those of C. */
export function quote(name: string): string {
  return `\`${name.replace(/[\\`]/g, '\\$&')}\``;
}
