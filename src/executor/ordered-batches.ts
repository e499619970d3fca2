import { setImmediate } from 'node:timers/promises';
import { isThenable, type Source } from '../arguments.js';
import { Batcher } from '../streams/batcher.js';
import type { Failure, Scope } from '../streams/scope.js';
import { Wait } from '../streams/steps.js';
import { type Executor, poolClosed } from './executor.js';
import { BATCHES_PER_THREAD, type Pace } from './pace.js';

/** What became of a batch: any number of results, and then perhaps a failure. */
export interface BatchResult<R> {
  /** An array, or something that makes each result when it is asked for, in order. */
  results: Pick<R[], 'length' | 'at'>;
  failure?: Failure;
  /** The time that the work took, by which the next batches are sized. */
  milliseconds?: number;
}

/** The work that a stream does on each batch. */
export interface BatchHandler<T, R> {
  /**
   * `before` counts the items of earlier batches. Calls that name `owner` are cancelled when the stream ends. Work too
   * light for another thread may be done here and now.
   */
  run(items: T[], before: number, owner: object): BatchResult<R> | Promise<BatchResult<R>>;
  /** Hears that a stream that was begun has ended, in whatever way. */
  end?(): void;
}

interface SentBatch<R> {
  result?: BatchResult<R>;
  /** Whether the handler answered without another thread. */
  atOnce?: boolean;
}

/** How long batches that are answered at once may follow each other before the event loop gets a turn. */
const TURN_MILLISECONDS = 10;

/** The steps that run a source through a handler, several batches at once, and give the results in order. */
export class OrderedBatches<T, R> implements IterableIterator<R | Wait> {
  readonly #batcher: Batcher<T>;
  /** The batches under way or unread, oldest first. */
  #batches: SentBatch<R>[] = [];
  /** The batch being given out. */
  #current: BatchResult<R> = { results: [] };
  #next = 0;
  #sent = 0;
  #reading = true;
  #turnAt = performance.now() + TURN_MILLISECONDS;
  #wake: (() => void) | undefined;

  constructor(
    private readonly executor: Executor,
    source: Source<T>,
    private readonly handler: BatchHandler<T, R>,
    private readonly pace: Pace,
    scope: Scope,
  ) {
    this.#batcher = new Batcher(source, () => this.#advance());
    scope.defer(() => this.#end(scope.aborted !== undefined));
    executor.checkOpen();
    executor.beforeClose.add(this.#onClose);
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<R | Wait, undefined> {
    while (this.#next >= this.#current.results.length) {
      if (this.#current.failure) throw this.#current.failure.error;
      this.#fill();
      if (this.#batches.length === 0 && !this.#reading) return { done: true, value: undefined };
      const { result, atOnce } = this.#batches[0] ?? {};
      if (!result) return { done: false, value: new Wait(new Promise<void>((resolve) => (this.#wake = resolve))) };
      if (atOnce && performance.now() > this.#turnAt) {
        const turn = setImmediate().then(() => (this.#turnAt = performance.now() + TURN_MILLISECONDS));
        return { done: false, value: new Wait(turn) };
      }
      this.#batches.shift();
      this.#current = result;
      this.#next = 0;
      if (!atOnce) this.#fill();
    }
    return { done: false, value: this.#current.results.at(this.#next++) as R };
  }

  #advance(): void {
    this.#fill();
    if (this.#batches[0]?.result || !this.#reading) this.#wake?.();
  }

  /** Sends the batches that the source has ready. Running ahead gains nothing while they are answered at once. */
  #fill(regardless = false): void {
    const window = BATCHES_PER_THREAD * this.executor.threads;
    while (this.#reading && this.#batches.length < window && (regardless || !this.#batches.at(-1)?.atOnce)) {
      const items = this.#batcher.take(this.pace.size);
      if (items && this.#reading) this.#send(items);
      if (this.#batcher.done) this.#stopReading(this.#batcher.failure);
      if (!items) break;
    }
  }

  #send(items: T[]): void {
    const batch: SentBatch<R> = {};
    const settle = (result: BatchResult<R>): void => {
      batch.result = result;
      if (result.failure) this.#stopReading();
      if (result.milliseconds !== undefined) this.pace.observe?.(items.length, result.milliseconds);
    };
    const fail = (error: unknown): void => settle({ results: [], failure: { error } });
    this.#batches.push(batch);
    try {
      const result = this.handler.run(items, this.#sent, this);
      batch.atOnce = !isThenable(result);
      if (isThenable(result)) void result.then(settle, fail).then(() => this.#advance());
      else settle(result);
    } catch (error) {
      fail(error);
    }
    this.#sent += items.length;
  }

  /** Sends no more batches. `failure` is thrown after the results of those that were sent. */
  #stopReading(failure?: Failure): void {
    if (this.#reading && failure) this.#batches.push({ result: { results: [], failure } });
    this.#reading = false;
    this.executor.beforeClose.delete(this.#onClose);
  }

  /** Drops whatever has not been given out. */
  #end(aborted: boolean): Promise<void> {
    this.#stopReading();
    this.#batches = [];
    this.#current = { results: [] };
    this.executor.cancel(this, aborted);
    this.handler.end?.();
    this.#wake?.();
    return this.#batcher.close();
  }

  readonly #onClose = (): void => {
    this.#fill(true);
    const items = this.#batcher.takeHeld();
    if (items.length > 0 && this.#reading) this.#send(items);
    this.#stopReading(this.#batcher.done ? this.#batcher.failure : { error: poolClosed() });
    void this.#batcher.close();
    this.#advance();
  };
}
