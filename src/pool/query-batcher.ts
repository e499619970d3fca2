import { CallCancelled, WorkerDied } from '../executor/call.js';
import { unpackThrown } from '../executor/thrown.js';
import { onAbort } from '../streams/abort.js';
import type { DictionaryExecutor } from './dictionary-executor.js';
import type { Query } from './messages.js';
import { unboxTexts } from './repeated-text.js';

/** A query that has not been answered. */
interface Pending {
  query: Query;
  signal: AbortSignal | undefined;
  /** The queries that it travels with, which own their call. */
  batch: Pending[] | undefined;
  resolve(answer: unknown): void;
  reject(error: unknown): void;
}

/** A message costs as much as a hundred lookups, so queries that are made together share one, up to this many. */
const QUERIES_PER_BATCH = 128;
/** How long the queries of a batch wait for each other. */
const PATIENCE_MILLISECONDS = 20;

/**
 * Sends the queries of one dictionary to the workers, in batches. No query suffers for another: a batch that is slow,
 * loses one to an abort, or kills its worker, is stopped and split.
 */
export class QueryBatcher {
  #gathered: Pending[] = [];

  constructor(
    private readonly workers: DictionaryExecutor,
    private readonly dictionary: string,
  ) {}

  /** `query` must not change afterwards. */
  add(query: Query, signal: AbortSignal | undefined, resolve: Pending['resolve'], reject: Pending['reject']): void {
    const pending: Pending = { query, signal, batch: undefined, resolve, reject };
    if (signal) this.#abortOn(signal, pending);
    // Exact lookups cannot be stopped, so a long list of them goes alone.
    if (query[0] === 'getMany' && (query[1] as unknown[]).length > QUERIES_PER_BATCH) {
      this.#spread([pending], 1);
    } else if (this.#gathered.push(pending) === 1) {
      this.workers.executor.beforeClose.add(this.#flush);
      queueMicrotask(this.#flush);
    }
  }

  #abortOn(signal: AbortSignal, pending: Pending): void {
    const { resolve, reject } = pending;
    signal.throwIfAborted();
    const stopListening = onAbort(signal, () => {
      pending.reject(signal.reason);
      if (pending.batch) this.workers.executor.cancel(pending.batch);
    });
    pending.resolve = (answer) => {
      stopListening();
      resolve(answer);
    };
    pending.reject = (error) => {
      stopListening();
      reject(error);
    };
  }

  readonly #flush = (): void => {
    this.workers.executor.beforeClose.delete(this.#flush);
    this.#spread(this.#gathered.splice(0), QUERIES_PER_BATCH);
  };

  /** Sends those that are still wanted, in batches of up to `most`, and over all threads. */
  #spread(queries: Pending[], most: number): void {
    const { executor } = this.workers;
    const wanted = queries.filter(({ signal }) => !signal?.aborted);
    const size = Math.min(Math.ceil(wanted.length / executor.threads), most);
    for (let first = 0; first < wanted.length; first += size) {
      void executor.keepOpenFor(this.#send(wanted.slice(first, first + size)));
    }
  }

  async #send(batch: Pending[]): Promise<void> {
    for (const pending of batch) pending.batch = batch;
    const request = { dictionary: this.dictionary, queries: batch.map(({ query }) => query) };
    const patience = batch.length > 1 ? PATIENCE_MILLISECONDS : undefined;
    try {
      const options = { kind: 'query', owner: batch, patience } as const;
      const { answers, failures } = await this.workers.run('answer', request, options, (reply) => reply);
      for (const [index, thrown] of failures) batch[index].reject(unpackThrown(thrown));
      for (let i = 0; i < answers.length; i++) {
        const answer = answers[i];
        batch[i].resolve(batch[i].query[0] === 'getMany' && answer ? unboxTexts(answer as unknown[]) : answer);
      }
      if (answers.length === batch.length) return;
      // The first that is left was interrupted, and may be the slow one.
      const [interrupted, ...untouched] = batch.slice(answers.length);
      this.#spread(untouched, Math.max(answers.length >> 1, 1));
      this.#spread([interrupted], 1);
    } catch (error) {
      if (error instanceof CallCancelled) this.#spread(batch, QUERIES_PER_BATCH);
      else if (error instanceof WorkerDied && batch.length > 1) this.#spread(batch, 1);
      else for (const pending of batch) pending.reject(error);
    }
  }
}
