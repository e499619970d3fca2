/** The stages that gather items into batches, and that take batches apart. */
import { setImmediate } from 'node:timers/promises';
import type { Source } from '../arguments.js';
import { Batcher } from './batcher.js';
import { Flow } from './flow.js';
import type { Scope } from './scope.js';
import { type Steps, Wait } from './steps.js';

/** How many batches may follow each other before timers get a turn. */
const BATCHES_PER_TURN = 32;

/**
 * The items of `source`, in arrays of up to `size`. A source that pauses does not hold back what it has given, and
 * one that fails does so after that.
 */
export function* batched<T>(source: Source<T>, size: number, scope: Scope): Steps<T[]> {
  let count = 0;
  for (const step of source instanceof Flow ? gather<T>(Flow.steps(source, scope), size) : read(source, size, scope)) {
    yield step;
    if (!(step instanceof Wait) && step.length === size && ++count % BATCHES_PER_TURN === 0) {
      yield new Wait(setImmediate());
    }
  }
}

function* read<T>(source: Source<T>, size: number, scope: Scope): Steps<T[]> {
  let wake: (() => void) | undefined;
  const batcher = new Batcher(source, () => wake?.());
  scope.defer(() => batcher.close());
  while (!batcher.done) {
    const batch = batcher.take(size);
    if (batch !== undefined) yield batch;
    else if (!batcher.done) yield new Wait(new Promise<void>((resolve) => (wake = resolve)));
  }
  if (batcher.failure) throw batcher.failure.error;
}

function* gather<T>(steps: Steps<T>, size: number): Steps<T[]> {
  let batch: T[] = [];
  try {
    for (const step of steps) {
      if (!(step instanceof Wait) && batch.push(step) < size) continue;
      if (batch.length > 0) yield batch;
      batch = [];
      if (step instanceof Wait) yield step;
    }
  } catch (error) {
    yield batch;
    throw error;
  }
  yield batch;
}

/** The items of each batch. Every record of a job passes here, and `yield*` would cost more than looking it up. */
export function flatten<T>(batches: Steps<Iterable<T>>): Steps<T> {
  return new Flattened(batches[Symbol.iterator]());
}

class Flattened<T> implements IterableIterator<T | Wait> {
  readonly #batches: Iterator<Iterable<T> | Wait, undefined>;
  #items: Iterator<T> = [].values();

  constructor(batches: Iterator<Iterable<T> | Wait, undefined>) {
    this.#batches = batches;
  }

  next(): IteratorResult<T | Wait, undefined> {
    for (;;) {
      const item = this.#items.next();
      if (!item.done) return item;
      const { done, value } = this.#batches.next();
      if (done) return { done, value };
      if (value instanceof Wait) return { done: false, value };
      this.#items = value[Symbol.iterator]();
    }
  }

  return(): IteratorResult<T, undefined> {
    this.#batches.return?.();
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
