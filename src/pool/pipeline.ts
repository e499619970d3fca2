import type { Source } from '../arguments.js';
import { Batcher, type Failure } from './batcher.js';
import { BATCHES_PER_THREAD, type Pace } from './pace.js';
import { poolClosed, type Workers } from './workers.js';

/** What became of a batch: its results up to the first failure, and that failure. */
export interface Outcome<R> {
  /** An array, or something that makes each result when it is asked for. */
  results: Pick<R[], 'length' | 'at'>;
  failure?: Failure;
  /** The time that the worker took. */
  milliseconds?: number;
}

/** The work that a stream does on each batch. */
export interface Stage<T, R> {
  /** `before` is the number of records in earlier batches. */
  run(records: T[], before: number): Promise<Outcome<R>>;
  /** Hears that the stream has ended, and so that batches under way are not wanted. */
  cancel?(aborted: boolean): void;
}

type Step<R> = IteratorResult<R, undefined>;

/**
 * Runs a source through a stage, several batches at once, and gives the results in order. An async generator would
 * spend several promises on each record, which costs more than looking it up; this spends one.
 */
export class Pipeline<T, R> implements AsyncIterableIterator<R> {
  #batcher: Batcher<T> | undefined;
  /** The batches under way or unread, oldest first. */
  #batches: { outcome?: Outcome<R> }[] = [];
  /** The batch being given out. */
  #results: Outcome<R>['results'] = [];
  #next = 0;
  #failure: Failure | undefined;
  /** Calls of `next` that have to wait. There are none while `#results` has any left. */
  readonly #waiting: { resolve(step: Step<R> | Promise<Step<R>>): void; reject(error: unknown): void }[] = [];
  #sent = 0;
  #reading = true;
  #ended = false;

  constructor(
    private readonly workers: Workers,
    private readonly source: Source<T>,
    private readonly stage: Stage<T, R>,
    private readonly pace: Pace,
    private readonly signal?: AbortSignal,
  ) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<Step<R>> {
    if (this.#next < this.#results.length) return this.#give();
    return new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      if (!this.#batcher && !this.#ended) this.#start();
      this.#advance();
    });
  }

  async return(): Promise<Step<R>> {
    const closed = this.#end();
    this.#advance();
    await closed;
    return { done: true, value: undefined };
  }

  #give(): Promise<Step<R>> {
    try {
      return Promise.resolve({ done: false, value: this.#results.at(this.#next++) as R });
    } catch (error) {
      void this.#end();
      return Promise.reject(error);
    }
  }

  #start(): void {
    try {
      this.#batcher = new Batcher(this.source, () => this.#advance());
      this.signal?.throwIfAborted();
      this.workers.checkOpen();
      this.signal?.addEventListener('abort', this.#onAbort);
      this.workers.beforeClose.add(this.#onClose);
    } catch (error) {
      void this.#end({ error });
    }
  }

  #advance(): void {
    this.#deliver();
    const window = BATCHES_PER_THREAD * this.workers.threads;
    for (const batcher = this.#batcher; batcher && this.#reading && this.#batches.length < window; ) {
      const records = batcher.take(this.pace.size);
      if (records && this.#reading) this.#send(records);
      if (batcher.done) this.#stopReading(batcher.failure);
      if (!records) break;
    }
    this.#deliver();
  }

  #send(records: T[]): void {
    const batch: { outcome?: Outcome<R> } = {};
    const settle = (outcome: Outcome<R>): void => {
      batch.outcome = outcome;
      if (outcome.failure) this.#stopReading();
      if (outcome.milliseconds !== undefined) this.pace.observe?.(records.length, outcome.milliseconds);
      this.#advance();
    };
    this.#batches.push(batch);
    this.stage.run(records, this.#sent).then(settle, (error) => settle({ results: [], failure: { error } }));
    this.#sent += records.length;
  }

  #deliver(): void {
    while (this.#waiting.length > 0) {
      if (this.#next < this.#results.length) {
        this.#waiting.shift()?.resolve(this.#give());
      } else if (this.#ended) {
        if (this.#failure) this.#waiting.shift()?.reject(this.#failure.error);
        else this.#waiting.shift()?.resolve({ done: true, value: undefined });
        this.#failure = undefined;
      } else if (this.#failure || (this.#batches.length === 0 && !this.#reading)) {
        void this.#end(this.#failure);
      } else {
        const outcome = this.#batches[0]?.outcome;
        if (!outcome) return;
        this.#batches.shift();
        this.#results = outcome.results;
        this.#next = 0;
        this.#failure = outcome.failure;
      }
    }
  }

  /** Sends no more batches. `failure` is thrown after the results of those that were sent. */
  #stopReading(failure?: Failure): void {
    if (this.#reading && failure) this.#batches.push({ outcome: { results: [], failure } });
    this.#reading = false;
    this.workers.beforeClose.delete(this.#onClose);
  }

  /** Drops whatever has not been given out. `failure` is thrown next. */
  #end(failure?: Failure): Promise<void> | undefined {
    this.#stopReading();
    this.#ended = true;
    this.#failure = failure;
    this.#batches = [];
    this.#results = [];
    this.signal?.removeEventListener('abort', this.#onAbort);
    this.stage.cancel?.(this.signal?.aborted ?? false);
    return this.#batcher?.close();
  }

  readonly #onAbort = (): void => {
    void this.#end({ error: this.signal?.reason });
    this.#advance();
  };

  readonly #onClose = (): void => {
    const records = this.#batcher?.takeHeld();
    if (records?.length) this.#send(records);
    this.#stopReading(this.#batcher?.done ? this.#batcher.failure : { error: poolClosed() });
    void this.#batcher?.close();
    this.#advance();
  };
}
