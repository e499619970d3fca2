import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { show } from '../arguments.js';
import { LookasideError, messageOf } from '../errors.js';
import { WorkerDied } from '../executor/call.js';
import type { BatchHandler, BatchResult } from '../executor/ordered-batches.js';
import { findUncloneable, unpackThrown } from '../executor/thrown.js';
import type { DictionaryExecutor } from './dictionary-executor.js';
import type { TaskChoice, TaskFailure } from './messages.js';

/** The work of `map` and `mapBatches`: sends records to the user's task, and says on which one it failed. */
export class TaskHandler<R> implements BatchHandler<unknown, R> {
  constructor(
    private readonly workers: DictionaryExecutor,
    private readonly choice: TaskChoice,
  ) {}

  async run(records: unknown[], before: number, owner: object): Promise<BatchResult<R>> {
    const failed = (
      { problem, begun, thrown }: TaskFailure,
      cause = thrown && unpackThrown(thrown),
    ): LookasideError => {
      const { module, task, batched } = this.choice;
      const where =
        batched && records.length > 1
          ? `records ${before + 1} to ${before + records.length}`
          : `record ${before + begun}, ${show(records[begun - 1])}`;
      const message = `The task ${show(task)} of ${fileURLToPath(module)} failed on ${where}: ${problem}`;
      return new LookasideError('TASK_FAILED', message, cause === undefined ? undefined : { cause });
    };
    try {
      return await this.workers.run(
        'runTask',
        { ...this.choice, records },
        { kind: 'task', owner },
        (reply, _, time) => {
          const failure = reply.failure && { error: failed(reply.failure) };
          try {
            const results = Array.isArray(reply.results) ? reply.results : deserialize(reply.results);
            return { results, failure, milliseconds: time };
          } catch (cause) {
            throw failed({ problem: `its results cannot be read (${messageOf(cause)})`, begun: records.length }, cause);
          }
        },
      );
    } catch (error) {
      if (error instanceof WorkerDied && error.begun > 0) {
        throw failed({ problem: `its worker died (${messageOf(error.cause)})`, begun: error.begun }, error.cause);
      }
      if (error instanceof LookasideError) throw error;
      return this.#explainUnsent(records, before, owner, error);
    }
  }

  /** If a record could not be cloned, runs those before it and names it. Any other `error` speaks for itself. */
  async #explainUnsent(records: unknown[], before: number, owner: object, error: unknown): Promise<BatchResult<R>> {
    const bad = findUncloneable(records);
    if (!bad) throw error;
    const { results, failure }: BatchResult<R> =
      bad.index > 0 ? await this.run(records.slice(0, bad.index), before, owner) : { results: [] };
    const message = `Record ${before + bad.index + 1} cannot be sent to a worker (${messageOf(bad.error)}). Give plain data.`;
    return { results, failure: failure ?? { error: new LookasideError('BAD_INPUT', message, { cause: bad.error }) } };
  }
}
