// Which failures to retry, and how soon, follows YDB's tables of server and gRPC status codes. Every request made here
// is idempotent, so the "conditionally retryable" ones count too.
import { setTimeout as sleep } from 'node:timers/promises';
import { type IssueMessage, StatusIds_StatusCode as Status } from '@ydbjs/api/operation';
import { LookasideError, messageOf } from '../../errors.js';

/** The first pause, in milliseconds. It doubles with each failure in a row. */
const INSTANT = 0;
const FAST = 20;
const SLOW = 500;
const LONGEST_PAUSE = 10_000;
const ATTEMPTS = 10;

const SERVER_PAUSES = new Map([
  [Status.ABORTED, FAST],
  [Status.UNAVAILABLE, FAST],
  [Status.OVERLOADED, SLOW],
  [Status.BAD_SESSION, INSTANT],
  [Status.SESSION_EXPIRED, INSTANT],
  [Status.SESSION_BUSY, FAST],
  [Status.UNDETERMINED, FAST],
  // The table calls this final, but it is how the server ends a stream whose reader pauses, and the SDK retries it.
  [Status.TIMEOUT, FAST],
]);

const GRPC_UNIMPLEMENTED = 12;
const GRPC_UNAVAILABLE = 14;

const TRANSPORT_PAUSES = new Map<number | undefined, number>([
  [1, FAST], // CANCELLED
  [4, FAST], // DEADLINE_EXCEEDED
  [8, SLOW], // RESOURCE_EXHAUSTED
  [10, INSTANT], // ABORTED
  [13, FAST], // INTERNAL
  [GRPC_UNAVAILABLE, FAST],
]);

/** What every answer of the server carries. */
interface Outcome {
  status: Status;
  issues: IssueMessage[];
}

/** An answer other than `SUCCESS`. */
export class StatusError extends Error {
  /** The server's status code. */
  readonly status: Status;

  constructor({ status, issues }: Outcome) {
    super([`YDB answered ${Status[status] ?? status}`, ...messagesOf(issues)].join(': '));
    this.status = status;
  }
}

function messagesOf(issues: IssueMessage[]): string[] {
  return issues.flatMap((issue) => [issue.message, ...messagesOf(issue.issues)]).filter(Boolean);
}

/** Throws unless `outcome` is a success. */
export function checkStatus(outcome: Outcome = { status: Status.STATUS_CODE_UNSPECIFIED, issues: [] }): void {
  if (outcome.status !== Status.SUCCESS) throw new StatusError(outcome);
}

/** Whether `error` says that a path does not exist, or that a request does not fit its table's columns. */
export function isSchemeError(error: unknown): boolean {
  return error instanceof StatusError && error.status === Status.SCHEME_ERROR;
}

/** Whether `error` says that the node could not be reached. */
export function isUnreachable(error: unknown): boolean {
  return grpcStatusOf(error) === GRPC_UNAVAILABLE;
}

/** Whether `error` says that the server lacks the service. */
export function isUnimplemented(error: unknown): boolean {
  return grpcStatusOf(error) === GRPC_UNIMPLEMENTED;
}

/** Waits before another attempt after `failures` in a row, the last being `error`. Throws if there is to be none. */
export async function backOff(error: unknown, failures: number, signal?: AbortSignal): Promise<void> {
  const first = firstPause(error);
  if (first === undefined) throw error;
  if (failures >= ATTEMPTS) {
    throw new LookasideError('IO', `gave up after ${ATTEMPTS} attempts: ${messageOf(error)}`, { cause: error });
  }
  // The jitter keeps streams that failed together from coming back together.
  const pause = Math.min(first * 2 ** (failures - 1), LONGEST_PAUSE);
  await sleep(pause * (0.5 + Math.random() / 2), undefined, { signal });
}

function firstPause(error: unknown): number | undefined {
  if (error instanceof StatusError) return SERVER_PAUSES.get(error.status);
  return TRANSPORT_PAUSES.get(grpcStatusOf(error));
}

function grpcStatusOf(error: unknown): number | undefined {
  return error instanceof Error && error.name === 'ClientError' && 'code' in error ? Number(error.code) : undefined;
}
