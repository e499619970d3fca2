import { type Steps, Wait } from './steps.js';

/**
 * Looks one item ahead in a stage, for stages that read two inputs or a group at a time:
 *
 *     while (!cursor.ready()) yield cursor.wait;
 *     if (cursor.item !== undefined) use(cursor.take());
 */
export class Cursor<T> {
  /** Once `ready`, the next item; `undefined` after the last. */
  item: T | undefined;
  /** While not `ready`, what to yield. */
  wait = OVER;
  readonly #steps: Iterator<T | Wait, undefined>;
  #failure: { error: unknown } | undefined;

  constructor(steps: Steps<T>) {
    this.#steps = steps[Symbol.iterator]();
  }

  ready(): boolean {
    if (this.item !== undefined) return true;
    this.throwIfFailed();
    if (this.wait !== OVER) {
      if (!this.wait.isOver) return false;
      this.wait = OVER;
    }
    try {
      const step = this.#steps.next().value;
      if (step instanceof Wait) this.wait = step;
      else this.item = step;
      return this.wait === OVER;
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
  }

  /** A generator that has thrown looks finished. Were a callback to catch the error, the rest would go unmissed. */
  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** Moves past `item`, which must be there, and returns it. */
  take(): T {
    const item = this.item as T;
    this.item = undefined;
    return item;
  }
}

const OVER: Wait = new Wait(undefined);
