import { type Scope, type Steps, Wait } from './steps.js';

type Result<T> = IteratorResult<T, undefined>;

/** The async iterator over a stage. An item that is at hand costs the one promise that `next` has to return. */
export class Outlet<T> implements AsyncIterableIterator<T> {
  readonly #steps: Iterator<T | Wait, undefined>;
  readonly #scope: Scope | undefined;
  /** How many calls are unanswered. As with an async generator, they are answered in order. */
  #pending = 0;
  #latest: Promise<unknown> = Promise.resolve();

  /** `scope` is closed when the steps end, fail or are given up. */
  constructor(steps: Steps<T>, scope?: Scope) {
    this.#steps = steps[Symbol.iterator]();
    this.#scope = scope;
  }

  next(): Promise<Result<T>> {
    if (this.#pending > 0) return this.#inTurn(() => this.#steps.next());
    try {
      const step = this.#steps.next();
      return step.done || step.value instanceof Wait ? this.#inTurn(() => step) : Promise.resolve(step as Result<T>);
    } catch (error) {
      return this.#inTurn(() => {
        throw error;
      });
    }
  }

  return(): Promise<Result<T>> {
    return this.#inTurn(() => {
      this.#steps.return?.();
      return { done: true, value: undefined };
    });
  }

  [Symbol.asyncIterator](): this {
    return this;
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
        step = this.#steps.next();
      }
      if (step.done && this.#scope) await this.#scope.close();
      return step as Result<T>;
    } catch (error) {
      // The first failure is the one to report.
      await Promise.allSettled([this.#scope?.close()]);
      throw error;
    } finally {
      this.#pending--;
    }
  }
}
