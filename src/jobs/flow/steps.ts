/**
 * The stages of a job are plain generators, so that a record passes through all of them without a promise. A stage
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

/** What one run of a job holds. A stage cannot wait in a `finally`, so it leaves its cleaning up here. */
export class Scope {
  readonly #cleanups: (() => unknown)[] = [];

  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  /** Runs every cleanup once, the latest first, even if one fails. */
  async close(): Promise<void> {
    const cleanup = this.#cleanups.pop();
    if (cleanup === undefined) return;
    try {
      await cleanup();
    } finally {
      await this.close();
    }
  }
}

/** Sets a job's stages up, when its output is first read. */
export type Plan<T> = (scope: Scope) => Steps<T>;

/** The stage that gives the items of an async generator. Each costs several promises, so they should be batches. */
export function* awaitEach<T>(items: AsyncGenerator<T, void>, scope: Scope): Steps<T> {
  scope.defer(() => items.return());
  for (let next = yield* wait(items.next()); !next.done; next = yield* wait(items.next())) yield next.value;
}
