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

/** Gives `visit` each item of `source`, and waits whenever it returns a promise. */
export async function forEach<T>(source: Source<T>, visit: (item: T) => Promise<unknown> | undefined): Promise<void> {
  if (source instanceof Flow) {
    const scope = new Scope();
    await forEachStep(Flow.steps<T>(source, scope), visit).finally(() => scope.close());
  } else if (Symbol.asyncIterator in source) {
    for await (const item of source) {
      const pause = visit(item);
      if (pause !== undefined) await pause;
    }
  } else {
    await forEachStep(source, visit);
  }
}

async function forEachStep<T>(steps: Steps<T>, visit: (item: T) => Promise<unknown> | undefined): Promise<void> {
  for (const step of steps) {
    const pause = step instanceof Wait ? step.over : visit(step);
    if (pause !== undefined) await pause;
  }
}
