import type { Source } from '../../arguments.js';
import { LookasideError } from '../../errors.js';
import { Outlet } from './outlet.js';
import { type Plan, Scope, type Steps, Wait } from './steps.js';

/** Nothing else would free the sorter and the threads of an iterator that was dropped half way. */
const abandoned = new FinalizationRegistry<Scope>((scope) => void Promise.allSettled([scope.close()]));

/** The output of a job. It holds nothing, and does nothing, until it is read. */
export class Flow<T> implements AsyncIterable<T> {
  #plan: Plan<T> | undefined;

  constructor(plan: Plan<T>) {
    this.#plan = plan;
  }

  /** The stages of `flow`, for another stage to read with no promises between them. */
  static steps<T>(flow: Flow<T>, scope: Scope): Steps<T> {
    const plan = flow.#plan;
    if (plan === undefined) {
      throw new LookasideError('CLOSED', "A job's output is good for one pass, and this one has had it. Run it again.");
    }
    flow.#plan = undefined;
    return plan(scope);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    const scope = new Scope();
    const outlet = new Outlet(() => Flow.steps(this, scope), scope);
    abandoned.register(outlet, scope);
    return outlet;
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
