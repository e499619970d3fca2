import { setMaxListeners } from 'node:events';
import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { show } from '../arguments.js';
import { LookasideError, messageOf } from '../errors.js';
import { Cell, type TaskReply, type TaskRequest } from './messages.js';
import type { Outcome, Stage } from './pipeline.js';
import { findUncloneable, unpackThrown } from './thrown.js';
import type { Job, Workers } from './workers.js';

/** Which function of the user's to call, and how. */
export type TaskChoice = Pick<TaskRequest, 'module' | 'task' | 'batched'>;

const module = new URL('./worker/tasks.js', import.meta.url).href;

/** The work of `map` and `mapBatches`: sends records to the user's task, and says on which one it failed. */
export class Task<R> implements Stage<unknown, R> {
  readonly #workers: Workers;
  readonly #choice: TaskChoice;
  readonly #underWay = new Set<Int32Array>();
  readonly #abort = new AbortController();

  constructor(workers: Workers, choice: TaskChoice) {
    this.#workers = workers;
    this.#choice = choice;
    setMaxListeners(0, this.#abort.signal);
  }

  async run(records: unknown[], before: number): Promise<Outcome<R>> {
    const cells = new Int32Array(new SharedArrayBuffer(8));
    const payload: TaskRequest = { ...this.#choice, records, cells };
    const untouched = (): boolean => cells[Cell.Begun] === 0 && cells[Cell.Cancelled] === 0;
    const job: Job = { module, name: 'runTask', payload, untouched, signal: this.#abort.signal };
    this.#underWay.add(cells);
    try {
      return await this.#workers.run(job, ({ results, failure }: TaskReply, _, milliseconds) => {
        const cause = failure?.thrown && unpackThrown(failure.thrown);
        return {
          results: Array.isArray(results) ? results : deserialize(results),
          failure: failure && { error: this.#failed(payload, before, failure.problem, cause) },
          milliseconds,
        };
      });
    } catch (error) {
      if (cells[Cell.Begun] === 0) return await this.#explainUnsent(records, before, error);
      const cause = error instanceof LookasideError ? error.cause : error;
      const problem = error instanceof LookasideError ? 'its worker died' : 'its results cannot be read';
      throw this.#failed(payload, before, `${problem} (${messageOf(cause)})`, cause);
    } finally {
      this.#underWay.delete(cells);
    }
  }

  cancel(aborted: boolean): void {
    for (const cells of this.#underWay) Atomics.store(cells, Cell.Cancelled, 1);
    if (aborted) this.#abort.abort();
  }

  /** If a record could not be cloned, runs those before it and names it. Any other `error` speaks for itself. */
  async #explainUnsent(records: unknown[], before: number, error: unknown): Promise<Outcome<R>> {
    const bad = findUncloneable(records);
    if (!bad) throw error;
    const { results, failure }: Outcome<R> =
      bad.index > 0 ? await this.run(records.slice(0, bad.index), before) : { results: [] };
    const message = `Record ${before + bad.index + 1} cannot be sent to a worker (${messageOf(bad.error)}). Give plain data.`;
    return { results, failure: failure ?? { error: new LookasideError('BAD_INPUT', message, { cause: bad.error }) } };
  }

  #failed(request: TaskRequest, before: number, problem: string, cause: unknown): LookasideError {
    const { module, task, batched, records, cells } = request;
    const begun = cells[Cell.Begun];
    const where =
      batched && records.length > 1
        ? `records ${before + 1} to ${before + records.length}`
        : `record ${before + begun}, ${show(records[begun - 1])}`;
    const message = `The task ${show(task)} of ${fileURLToPath(module)} failed on ${where}: ${problem}`;
    return new LookasideError('TASK_FAILED', message, cause === undefined ? undefined : { cause });
  }
}
