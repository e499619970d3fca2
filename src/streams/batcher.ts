import { Readable } from 'node:stream';
import type { Source } from '../arguments.js';
import type { Failure } from './scope.js';

/** Cuts a source into batches. It reads at most one batch ahead, and does not sit on records while the source pauses. */
export class Batcher<T> {
  /** What the source threw. It belongs after the last batch. */
  failure: Failure | undefined;
  readonly #source: Source<T>;
  readonly #iterator: Iterator<T> | AsyncIterator<T>;
  readonly #wake: () => void;
  #held: T[] = [];
  #size = 0;
  #ended = false;
  #awaiting = false;
  /** Fires if the event loop turns while records are held, which means that the source is waiting for something. */
  #pause: NodeJS.Immediate | undefined;
  #paused = false;

  /** `wake` is called when `take` may have something new to give. */
  constructor(source: Source<T>, wake: () => void) {
    this.#source = source;
    this.#iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
    this.#wake = wake;
  }

  /** Whether the last batch has been taken. */
  get done(): boolean {
    return this.#ended && this.#held.length === 0;
  }

  /** A batch of about `size` records, or `undefined` if none is ready. */
  take(size: number): T[] | undefined {
    this.#size = size;
    const isAsync = Symbol.asyncIterator in this.#source;
    if (!isAsync) this.#read(this.#iterator as Iterator<T>);
    const ready = this.#held.length >= size || (this.#held.length > 0 && (this.#paused || this.#ended));
    const batch = ready ? this.takeHeld() : undefined;
    if (isAsync && !this.#awaiting && !this.#ended) void this.#readAsync().then(this.#wake);
    return batch;
  }

  /** The records that have been read and not yet taken, however few. */
  takeHeld(): T[] {
    const batch = this.#held;
    this.#held = [];
    this.#paused = false;
    clearImmediate(this.#pause);
    return batch;
  }

  /** Lets the source go, as leaving a `for await` does. What its clean-up throws has nobody left to go to. */
  async close(): Promise<void> {
    this.takeHeld();
    if (this.#ended) return;
    this.#ended = true;
    // Not at once: the source itself may have caused this, and a running generator cannot be told to return.
    const returned = Promise.resolve()
      .then((): unknown => this.#iterator.return?.())
      .catch(() => undefined);
    // An async generator answers `return` only after the pending `next`, which a stalled source never settles.
    if (!this.#awaiting) await returned;
    else if (this.#source instanceof Readable) this.#source.destroy();
  }

  #read(iterator: Iterator<T>): void {
    const held = this.#held;
    try {
      while (!this.#ended && held.length < this.#size) {
        const step = iterator.next();
        if (step.done) this.#ended = true;
        else held.push(step.value);
      }
    } catch (error) {
      this.#fail(error);
    }
  }

  async #readAsync(): Promise<void> {
    this.#awaiting = true;
    try {
      while (!this.#ended && this.#held.length < this.#size) {
        const step = await this.#iterator.next();
        if (step.done || this.#ended) this.#ended = true;
        else if (this.#held.push(step.value) === 1) this.#pause = setImmediate(() => this.#notePause());
      }
    } catch (error) {
      this.#fail(error);
    }
    this.#awaiting = false;
  }

  #notePause(): void {
    this.#paused = true;
    this.#wake();
  }

  #fail(error: unknown): void {
    if (!this.#ended) this.failure = { error };
    this.#ended = true;
  }
}
