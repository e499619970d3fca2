// Requests to YDB's table and scheme services. All of them go through the user's driver.
import { type DescMessage, fromBinary, type MessageShape } from '@bufbuild/protobuf';
import type { Operation } from '@ydbjs/api/operation';
import { CreateSessionResultSchema, TableServiceDefinition } from '@ydbjs/api/table';
import type { Driver } from '@ydbjs/core';
import { checkStatus, retry } from './status.js';

/** How long the end of a session is waited for. The server expires those that it does not hear about. */
const DELETE_SESSION_MS = 2000;

/** A client of the table service. */
export type TableService = ReturnType<typeof tableService>;

/** The table service behind `driver`. */
export function tableService(driver: Driver) {
  return driver.createClient(TableServiceDefinition);
}

/** The result of a successful operation. A failed one throws. */
export function resultOf<Schema extends DescMessage>(
  { operation }: { operation?: Operation },
  schema: Schema,
): MessageShape<Schema> {
  checkStatus(operation);
  return fromBinary(schema, operation?.result?.value ?? new Uint8Array());
}

/** Starts a session. `close` never fails, so that it cannot hide the outcome of the work done in it. */
export async function openSession(service: TableService): Promise<{ id: string; close(): Promise<unknown> }> {
  // Not abortable: the server might make the session all the same, and nobody would know its id to end it.
  const { sessionId } = resultOf(await service.createSession({}), CreateSessionResultSchema);
  return {
    id: sessionId,
    close: () =>
      Promise.allSettled([service.deleteSession({ sessionId }, { signal: AbortSignal.timeout(DELETE_SESSION_MS) })]),
  };
}

/** Runs `work` with retries, each attempt in a new session: several of the retryable statuses spoil the old one. */
export function inSession<T>(service: TableService, work: (sessionId: string) => Promise<T>): Promise<T> {
  return retry(async () => {
    const session = await openSession(service);
    try {
      return await work(session.id);
    } finally {
      await session.close();
    }
  });
}

/** `name` as a YQL identifier. Within backticks no word is reserved, and escapes are those of C. */
export function quote(name: string): string {
  return `\`${name.replace(/[\\`]/g, '\\$&')}\``;
}
