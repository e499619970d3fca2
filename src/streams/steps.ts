/**
 * The stages of a stream are plain generators, so that a record passes through all of them without a promise. A stage
 * that must wait, as for the sorter's next batch, yields a `Wait` in place of a record. Later stages pass it on, and
 * whoever reads the last stage lets it settle before asking for more.
 */

/** A promise on its way through the stages. */
export class Wait<T = unknown> {
  /** Resolves when the stage can go on. It never rejects: a failure is thrown in the stage that waited. */
  readonly over: Promise<void>;
  #outcome: PromiseSettledResult<T> | undefined;

  constructor(promise: PromiseLike<T> | T) {
    this.over = Promise.resolve(promise).then(
      (value) => {
        this.#outcome = { status: 'fulfilled', value };
      },
      (reason) => {
        this.#outcome = { status: 'rejected', reason };
      },
    );
  }

  get isOver(): boolean {
    return this.#outcome !== undefined;
  }

  /** What the promise gave. Only for a wait that is over. */
  result(): T {
    if (this.#outcome?.status === 'fulfilled') return this.#outcome.value;
    throw this.#outcome?.reason;
  }
}

/** What a stage gives. */
export type Steps<T> = Iterable<T | Wait>;

/** A stage's `await`: `const value = yield* wait(promise)`. */
export function* wait<T>(promise: PromiseLike<T> | T): Generator<Wait, T> {
  const step = new Wait(promise);
  yield step;
  return step.result();
}
