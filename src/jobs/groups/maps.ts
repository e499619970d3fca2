/** The stages that pass values, or whole groups, through a callback. */
import { checkSource, isThenable, type Source, show } from '../../arguments.js';
import type { Key } from '../../dictionary/types.js';
import { LookasideError } from '../../errors.js';
import { Cursor } from '../../streams/cursor.js';
import type { Scope } from '../../streams/scope.js';
import { StepIterator } from '../../streams/step-iterator.js';
import { type Steps, Wait, wait } from '../../streams/steps.js';
import { type Pair, sameKey } from '../pairs.js';

/** Replaces each value with what `f` returns. */
export function* mapValues<K extends Key, V, W>(
  pairs: Steps<Pair<K, V>>,
  f: (value: V, key: K) => W | PromiseLike<W>,
): Steps<Pair<K, W>> {
  for (const step of pairs) {
    if (step instanceof Wait) {
      yield step;
    } else {
      const value = f(step[1], step[0]);
      yield [step[0], isThenable(value) ? yield* wait(value) : value];
    }
  }
}

/** Keeps the pairs that `f` accepts. */
export function* filter<T>(pairs: Steps<T>, f: (pair: T) => unknown): Steps<T> {
  for (const step of pairs) {
    const keep = step instanceof Wait || f(step);
    if (isThenable(keep) ? yield* wait(keep) : keep) yield step;
  }
}

/** Replaces each value with the items of what `f` returns. */
export function* flatMapValues<K extends Key, V, W>(
  pairs: Steps<Pair<K, V>>,
  f: (value: V, key: K) => unknown,
  scope: Scope,
): Steps<Pair<K, W>> {
  const spread = spreader<K, W>('The result of the callback of flatMapValues', scope);
  for (const step of pairs) {
    if (step instanceof Wait) yield step;
    else yield* spread(step[0], f(step[1], step[0]));
  }
}

/** Replaces each group with the items of what `f` returns. */
export function* mapStream<K extends Key, V, W>(
  pairs: Steps<Pair<K, V>>,
  f: (values: AsyncIterable<V>, key: K) => unknown,
  scope: Scope,
): Steps<Pair<K, W>> {
  const spread = spreader<K, W>('The result of the callback of mapStreamByKey', scope);
  const cursor = new Cursor(pairs);
  /** The key of the group that `f` may read. */
  let open: K | undefined;
  scope.defer(() => {
    open = undefined;
  });

  function* valuesOf(key: K): Steps<V> {
    while (open === key) {
      while (!cursor.ready()) {
        yield cursor.wait;
        // A read that `f` began and left behind has nobody to hear of an error.
        if (open !== key) return;
      }
      if (cursor.item === undefined || !sameKey(cursor.item[0], key)) return;
      yield cursor.take()[1];
    }
    throw new LookasideError('CLOSED', `The values of ${show(key)} are gone. Read them before the callback is done.`);
  }

  for (let done: K | undefined; ; ) {
    while (!cursor.ready()) yield cursor.wait;
    if (cursor.item === undefined) return;
    const key = cursor.item[0];
    if (done !== undefined && sameKey(key, done)) {
      cursor.take();
    } else {
      open = key;
      yield* spread(key, f(new StepIterator(() => valuesOf(key)), key));
      open = undefined;
      done = key;
    }
  }
}

/** Makes the stage that pairs a key with each item of a callback's result, which errors call `name`. */
function spreader<K extends Key, W>(name: string, scope: Scope): (key: K, result: unknown) => Steps<Pair<K, W>> {
  let unfinished: AsyncIterator<W> | undefined;
  scope.defer(() => unfinished?.return?.());
  return function* (key, result) {
    const values = checkSource(name, (isThenable(result) ? yield* wait(result) : result) as Source<W>);
    if (Symbol.iterator in values) {
      for (const value of values) yield [key, value];
      return;
    }
    unfinished = values[Symbol.asyncIterator]();
    for (;;) {
      const step = new Wait(unfinished.next());
      yield step;
      const next = step.result();
      if (next.done) break;
      yield [key, next.value];
    }
    unfinished = undefined;
  };
}
