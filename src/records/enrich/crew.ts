import type { Piscina } from 'piscina';
import { LookasideError, messageOf } from '../../errors.js';
import { createEnricher, type Enricher, unlessFailed } from './enricher.js';
import type { Enriched, Plan } from './plan.js';
import { copyInto } from './slot.js';

/**
 * A chunk should take some milliseconds: long beside the cost of a task, and short beside the whole run, so that the
 * threads end together. Below about `solo` bytes, workers take longer to start than they save.
 */
const SIZES = {
  exact: { chunk: 256 * 1024, solo: 24 * 1024 * 1024 },
  fuzzy: { chunk: 16 * 1024, solo: 128 * 1024 },
};

/** Runs a plan on chunks: in this thread while the input may be small, and in a pool once it is known not to be. */
export class Crew {
  /** The size of chunk that suits the plan. */
  readonly chunkBytes: number;
  readonly #plan: Plan;
  readonly #threads: number;
  /** The bytes that this thread may still take itself. */
  #solo: number;
  /** The shared buffers that no chunk is using. */
  readonly #slots: SharedArrayBuffer[] = [];
  #enricher: Enricher | undefined;
  #poolError: unknown;
  #pool: Promise<Piscina> | undefined;

  /** `size` is the least that the input is known to hold. */
  constructor(plan: Plan, threads: number, size: number) {
    const { chunk, solo } = SIZES[plan.steps.some((step) => step.match === 'fuzzy') ? 'fuzzy' : 'exact'];
    this.chunkBytes = chunk;
    this.#plan = plan;
    this.#threads = threads;
    this.#solo = threads === 1 ? Infinity : size > solo ? 0 : solo;
  }

  /**
   * Enriches each chunk, and gives the results to `take` in order, each as soon as it is ready, even while the source
   * is silent. An output lasts until `take` settles.
   * `stop` must make the source end or fail; it is called if the work fails first.
   */
  async run(chunks: AsyncIterable<Buffer>, take: (result: Enriched) => Promise<void>, stop: () => void): Promise<void> {
    const inFlight: Promise<void>[] = [];
    let last = Promise.resolve();
    try {
      for await (const chunk of chunks) {
        const result = this.#enrich(chunk);
        // Its failure is raised in its turn, below, and until then must not count as unhandled.
        result.catch(() => undefined);
        last = last.then(async () => {
          const enriched = await result;
          await take(enriched);
          if (enriched.output.buffer instanceof SharedArrayBuffer) this.#slots.push(enriched.output.buffer);
        });
        last.catch(stop);
        if (inFlight.push(last) > (this.#pool ? 4 * this.#threads : 0)) await inFlight.shift();
      }
    } finally {
      // A fault in an earlier chunk comes before whatever stopped the reading.
      await last.finally(() => this.#close());
    }
  }

  async #enrich(chunk: Buffer): Promise<Enriched> {
    this.#solo -= chunk.length;
    if (this.#solo >= 0) {
      this.#enricher ??= createEnricher(this.#plan);
      return this.#enricher.run(chunk);
    }
    const shared = copyInto(this.#slots.pop(), chunk);
    this.#pool ??= this.#startPool();
    const pool = await this.#pool;
    const running = this.#poolError ? Promise.reject(this.#poolError) : pool.run(shared);
    const result = await running.catch((rejection) => {
      const error = this.#poolError ?? rejection;
      const message = `A worker failed (${messageOf(error)}). --threads 1 does without workers.`;
      throw new LookasideError('TASK_FAILED', message, { cause: error });
    });
    return unlessFailed(result);
  }

  async #startPool(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    const pool = new Piscina({
      filename: new URL('./worker.js', import.meta.url).href,
      workerData: this.#plan,
      minThreads: this.#threads,
      maxThreads: this.#threads,
      // With its next chunk already waiting, a worker never idles while this thread is busy writing.
      concurrentTasksPerWorker: 2,
      recordTiming: false,
    });
    // Piscina emits what it cannot pin on a task: a worker that failed to start, or, harmlessly, a result that came
    // after `destroy`. Destroying the pool rejects the tasks that would otherwise wait for ever.
    pool.on('error', (error) => {
      this.#poolError ??= error;
      pool.destroy().catch(() => undefined);
    });
    return pool;
  }

  async #close(): Promise<void> {
    for (const lookup of this.#enricher?.lookups ?? []) lookup.reader.close();
    await (await this.#pool)?.destroy();
  }
}
