import { type Scope, type Steps, Wait } from './steps.js';

type Result<T> = IteratorResult<T, undefined>;

/** The async iterator over a stage. An item that is at hand costs the one promise that `next` has to return. */
export class Outlet<T> implements AsyncIterableIterator<T> {
  readonly #start: () => Steps<T>;
  #steps: Iterator<T | Wait, undefined> | undefined;
  readonly #scope: Scope | undefined;
  /** How many calls are unanswered. As with an async generator, they are answered in order. */
  #pending = 0;
  #latest: Promise<unknown> = Promise.resolve();

  /** The first `next` calls `start`. `scope` is closed when the steps end, fail or are given up. */
  constructor(start: () => Steps<T>, scope?: Scope) {
    this.#start = start;
    this.#scope = scope;
  }

  next(): Promise<Result<T>> {
    if (this.#pending > 0) return this.#inTurn(() => this.#step());
    try {
      const step = this.#step();
      return step.done || step.value instanceof Wait ? this.#inTurn(() => step) : Promise.resolve(step as Result<T>);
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
    this.#steps ??= this.#start()[Symbol.iterator]();
    return this.#steps.next();
  }

  #end(): void {
    const steps = this.#steps;
    this.#steps = [].values();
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
        await step.value.over;
        step = this.#step();
      }
      if (step.done && this.#scope) await this.#scope.close();
      return step as Result<T>;
    } catch (error) {
      this.#end();
      // The first failure is the one to report.
      await Promise.allSettled([this.#scope?.close()]);
      throw error;
    } finally {
      this.#pending--;
    }
  }
}
