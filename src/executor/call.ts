import { LookasideError, messageOf } from '../errors.js';
import type { Progress, Timed } from './service.js';

/**
 * What the executor may assume of a call.
 *
 * | Kind | Is | Waits for | If its worker dies |
 * |---|---|---|---|
 * | `'batch'` | Ours, and sized to take milliseconds | A thread that has only brief batches | It is made again. |
 * | `'query'` | Ours, and may take any time | An idle thread | It is made again. |
 * | `'task'` | The user's code | An idle thread | It is made again only if it had begun no item. |
 */
export type CallKind = 'batch' | 'query' | 'task';

/** Options of `Executor.run`. */
export interface CallOptions {
  kind: CallKind;
  /** Any object, by which `Executor.cancel` finds the call. */
  owner?: object;
  /** Cancels the call once it has had its thread for this many milliseconds. */
  patience?: number;
}

/** A call that has not been answered. */
export interface Call extends CallOptions {
  method: string;
  payload: unknown;
  /** Present while a thread has the call. */
  progress: Progress | undefined;
  /** How many workers have died at it. */
  deaths: number;
  resolve(result: Timed<unknown>): void;
  reject(error: unknown): void;
}

/** A call got no reply at all. Callers that know their items put the one that it had reached in an error of their own. */
export class WorkerDied extends LookasideError {
  /** The call's `Progress.begun`. */
  readonly begun: number;

  constructor(cause: unknown, begun = 0) {
    super('TASK_FAILED', `A worker died: ${messageOf(cause)}`, { cause });
    this.begun = begun;
  }
}

/** A call was cancelled before any thread had it. */
export class CallCancelled extends Error {}
