/** Ordered batches as async iterators. */
import type { Source } from '../arguments.js';
import { Scope } from '../streams/scope.js';
import { StepIterator } from '../streams/step-iterator.js';
import type { Executor } from './executor.js';
import { type BatchHandler, OrderedBatches } from './ordered-batches.js';
import type { Pace } from './pace.js';

/** The results of `handler`. The work starts at the first `next`, and stops however the stream ends or is dropped. */
export function inOrder<T, R>(
  executor: Executor,
  source: Source<T>,
  handler: BatchHandler<T, R>,
  { pace, signal }: { pace: Pace; signal?: AbortSignal },
): AsyncIterableIterator<R> {
  const scope = new Scope();
  const start = (): OrderedBatches<T, R> => {
    scope.abortOn(signal);
    return new OrderedBatches(executor, source, handler, pace, scope);
  };
  return new ResultIterator(start, scope);
}

/** Its `return` does not wait in turn behind a `next` that a stalled source may never answer. */
class ResultIterator<R> extends StepIterator<R> {
  override async return(): Promise<IteratorResult<R, undefined>> {
    const [, done] = await Promise.all([this.scope?.close(), super.return()]);
    return done;
  }
}

/** `inOrder`, for items that are batches already. The source is read ahead, so it must not reuse their memory. */
export function mapInOrder<T, R>(
  executor: Executor,
  source: Source<T>,
  run: (item: T, owner: object) => Promise<R>,
  signal?: AbortSignal,
): AsyncIterableIterator<R> {
  const handler: BatchHandler<T, R> = { run: async ([item], _, owner) => ({ results: [await run(item, owner)] }) };
  return inOrder(executor, source, handler, { pace: { size: 1 }, signal });
}
