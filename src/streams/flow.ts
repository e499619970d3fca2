import { Readable } from 'node:stream';
import type { Source } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { Scope } from './scope.js';
import { StepIterator } from './step-iterator.js';
import { type Steps, Wait } from './steps.js';

/** Sets a job's stages up, when its output is first read. */
export type Recipe<T> = (scope: Scope) => Steps<T>;

/** The output of a job. It holds nothing, and does nothing, until it is read. */
export class Flow<T> implements AsyncIterable<T> {
  #recipe: Recipe<T> | undefined;

  constructor(recipe: Recipe<T>) {
    this.#recipe = recipe;
  }

  /** The stages of `flow`, for another stage to read with no promises between them. */
  static steps<T>(flow: Flow<T>, scope: Scope): Steps<T> {
    const recipe = flow.#recipe;
    if (recipe === undefined) {
      throw new LookasideError('CLOSED', "A job's output is good for one pass, and this one has had it. Run it again.");
    }
    flow.#recipe = undefined;
    return recipe(scope);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    const scope = new Scope();
    return new StepIterator(() => Flow.steps(this, scope), scope);
  }
}

/**
 * Gives `visit` each item of `source` as soon as it comes, so that the source may reuse it, and waits whenever `visit`
 * returns a promise. An abort rejects at once, even while the source is silent.
 */
export async function forEach<T>(source: Source<T>, visit: Visitor<T>, signal?: AbortSignal): Promise<void> {
  const scope = new Scope();
  scope.abortOn(signal);
  const reading = new Wait(visitAll(source, visit, scope));
  await scope.untilAborted(reading.over);
  if (!reading.isOver && source instanceof Readable) source.destroy();
  await scope.close();
  scope.throwIfAborted();
  reading.result();
}

type Visitor<T> = (item: T) => Promise<unknown> | undefined;

async function visitAll<T>(source: Source<T>, visit: Visitor<T>, scope: Scope): Promise<void> {
  if (source instanceof Flow || !(Symbol.asyncIterator in source)) {
    for (const step of source instanceof Flow ? Flow.steps<T>(source, scope) : (source as Iterable<T>)) {
      const pause = step instanceof Wait ? step.over : visit(step);
      if (pause !== undefined) await pause;
      scope.throwIfAborted();
    }
  } else {
    for await (const item of source) {
      scope.throwIfAborted();
      const pause = visit(item);
      if (pause !== undefined) await pause;
    }
  }
}
