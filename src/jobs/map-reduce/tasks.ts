import { setMaxListeners } from 'node:events';
import { fileURLToPath } from 'node:url';
import { show } from '../../arguments.js';
import { LookasideError, messageOf } from '../../errors.js';
import { Cell } from '../../pool/messages.js';
import type { Outcome } from '../../pool/pipeline.js';
import { findUncloneable } from '../../pool/thrown.js';
import { type Job, WorkerDied, type Workers } from '../../pool/workers.js';
import { Block } from '../sort/pair-reader.js';
import type { ShapeBook } from '../sort/pair-writer.js';
import type { MapInput, Parcel, ReduceInput, TaskReply, TaskRequest } from './messages.js';
import { blocksOf, type Spools } from './parcels.js';

const WORKER = new URL('./worker.js', import.meta.url).href;

/** Runs the tasks of one `mapReduce` in its workers. Each gives one parcel of pairs. */
export class Tasks {
  /** The shapes of every parcel so far. */
  readonly book: ShapeBook = new Map();
  readonly #underWay = new Set<Int32Array>();
  readonly #abort = new AbortController();

  constructor(
    private readonly workers: Workers,
    private readonly module: string,
    private readonly spools: Spools,
  ) {
    setMaxListeners(0, this.#abort.signal);
  }

  /** Maps a batch of records. */
  async map(input: MapInput): Promise<Outcome<Parcel>> {
    const { records, before } = input;
    return this.#run('map', input, (begun, cause) => {
      if (begun > 0) return this.#died('map', `record ${before + begun}, ${show(records[begun - 1])}`, cause);
      const bad = findUncloneable(records);
      if (bad === undefined) return this.#died('map', `record ${before + 1}`, cause);
      const problem = `Record ${before + bad.index + 1} is not plain data, and a worker can take nothing else`;
      return new LookasideError('BAD_INPUT', `${problem}: ${messageOf(bad.error)}`, { cause: bad.error });
    });
  }

  /** Reduces `count` groups. */
  async reduce(input: ReduceInput, count: number): Promise<Outcome<Parcel>> {
    return this.#run('reduce', input, (_, cause) => {
      const [first] = blocksOf(input.groups);
      const others = count > 1 ? ` or one of the next ${count - 1}` : '';
      return this.#died('reduce', `the key ${show(new Block(first).key(0))}${others}`, cause);
    });
  }

  /** Stops the tasks that are under way, by force if they take their time. */
  cancel(): void {
    for (const cells of this.#underWay) Atomics.store(cells, Cell.Cancelled, 1);
    this.#abort.abort();
  }

  /** `explain` makes the error for a task that got no reply at all. */
  async #run(
    name: 'map' | 'reduce',
    input: MapInput | ReduceInput,
    explain: (begun: number, cause: unknown) => LookasideError,
  ): Promise<Outcome<Parcel>> {
    const cells = new Int32Array(new SharedArrayBuffer(8));
    const payload: TaskRequest = { ...input, module: this.module, overflow: this.spools.take(), cells };
    const job: Job = { module: WORKER, name, payload, signal: this.#abort.signal };
    this.#underWay.add(cells);
    try {
      return await this.workers.run(job, ({ pairs, shapes }: TaskReply, _, milliseconds) => {
        if (shapes) this.book.set(...shapes);
        return { results: [pairs], milliseconds };
      });
    } catch (error) {
      throw error instanceof WorkerDied ? explain(cells[Cell.Begun], error.cause) : error;
    } finally {
      this.#underWay.delete(cells);
    }
  }

  #died(name: string, subject: string, cause: unknown): LookasideError {
    const place = `The ${name} of ${fileURLToPath(this.module)} failed on ${subject}`;
    return new LookasideError('TASK_FAILED', `${place}: its worker died (${messageOf(cause)})`, { cause });
  }
}
