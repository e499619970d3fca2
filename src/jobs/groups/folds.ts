/** The stages that carry an accumulator through each group. */
import type { Key } from '../../dictionary/types.js';
import { isThenable, type Steps, Wait, wait } from '../flow/steps.js';
import { type Pair, sameKey } from '../pairs.js';

/** One pair for each group: `first` makes an accumulator of its first value, and `f` adds the others. */
export function* fold<K extends Key, V, A>(
  pairs: Steps<Pair<K, V>>,
  first: (value: V) => A | PromiseLike<A>,
  f: (accumulator: A, value: V) => A | PromiseLike<A>,
): Steps<Pair<K, A>> {
  let key: K | undefined;
  let accumulator!: A;
  for (const step of pairs) {
    if (step instanceof Wait) {
      yield step;
      continue;
    }
    const continues = key !== undefined && sameKey(key, step[0]);
    if (!continues) {
      if (key !== undefined) yield [key, accumulator];
      key = step[0];
    }
    const next = continues ? f(accumulator, step[1]) : first(step[1]);
    accumulator = isThenable(next) ? yield* wait(next) : next;
  }
  if (key !== undefined) yield [key, accumulator];
}

/** Every accumulator of each group, beginning with a `fresh` one. */
export function* scan<K extends Key, V, A>(
  pairs: Steps<Pair<K, V>>,
  fresh: () => A,
  f: (accumulator: A, value: V) => A | PromiseLike<A>,
): Steps<Pair<K, A>> {
  let key: K | undefined;
  let accumulator!: A;
  for (const step of pairs) {
    if (step instanceof Wait) {
      yield step;
      continue;
    }
    if (key === undefined || !sameKey(key, step[0])) {
      key = step[0];
      yield [key, fresh()];
      accumulator = fresh();
    }
    const next = f(accumulator, step[1]);
    accumulator = isThenable(next) ? yield* wait(next) : next;
    yield [key, accumulator];
  }
}
