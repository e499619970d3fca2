import type { Scope } from './scope.js';
import { type Steps, Wait } from './steps.js';

type Result<T> = IteratorResult<T, undefined>;

const ENDED: Iterator<never, undefined> = { next: () => ({ done: true, value: undefined }) };

/** Nothing else would free the source, the sorter and the threads of an iterator that was dropped half way. */
const abandoned = new FinalizationRegistry<Scope>((scope) => void Promise.allSettled([scope.close()]));

/** The async iterator over a stage. An item that is at hand costs the one promise that `next` has to return. */
export class StepIterator<T> implements AsyncIterableIterator<T> {
  readonly #start: () => Steps<T>;
  #steps: Iterator<T | Wait, undefined> | undefined;
  protected readonly scope: Scope | undefined;
  /** How many calls are unanswered. As with an async generator, they are answered in order. */
  #pending = 0;
  #latest: Promise<unknown> = Promise.resolve();

  /** The first `next` calls `start`. `scope` is closed when the steps end, fail, are given up or are dropped. */
  constructor(start: () => Steps<T>, scope?: Scope) {
    this.#start = start;
    this.scope = scope;
    if (scope) abandoned.register(this, scope);
  }

  next(): Promise<Result<T>> {
    if (this.#pending > 0) return this.#inTurn(() => this.#step());
    try {
      const step = this.#step();
      if (step.done || step.value instanceof Wait) return this.#inTurn(() => step);
      // The engine knows that a literal of this shape has no `then`, and does not look for one.
      return Promise.resolve({ value: step.value, done: false });
    } catch (error) {
      return this.#inTurn(() => {
        throw error;
      });
    }
  }

  return(): Promise<Result<T>> {
    return this.#inTurn(() => {
      this.#end();
      return { done: true, value: undefined };
    });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #step(): Result<T | Wait> {
    if (this.#steps === ENDED) return ENDED.next();
    this.#steps ??= this.#start()[Symbol.iterator]();
    this.scope?.throwIfAborted();
    const step = this.#steps.next();
    // A source or a callback that aborts the stream cuts the steps short.
    if (step.done) this.scope?.throwIfAborted();
    return step;
  }

  #end(): void {
    const steps = this.#steps;
    this.#steps = ENDED;
    steps?.return?.();
  }

  #inTurn(first: () => Result<T | Wait>): Promise<Result<T>> {
    const answer = (): Promise<Result<T>> => this.#answer(first);
    const promise = this.#pending++ > 0 ? this.#latest.then(answer, answer) : answer();
    this.#latest = promise;
    return promise;
  }

  async #answer(first: () => Result<T | Wait>): Promise<Result<T>> {
    try {
      let step = first();
      while (step.value instanceof Wait) {
        await (this.scope?.untilAborted(step.value.over) ?? step.value.over);
        step = this.#step();
      }
      if (step.done) {
        this.#steps = ENDED;
        await this.scope?.close();
      }
      return step as Result<T>;
    } catch (error) {
      this.#end();
      // The first failure is the one to report.
      await Promise.allSettled([this.scope?.close()]);
      throw error;
    } finally {
      this.#pending--;
    }
  }
}
