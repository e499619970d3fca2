import { isThenable } from '../../arguments.js';
import type { Key } from '../../dictionary/types.js';
import { type Steps, Wait, wait } from '../../streams/steps.js';
import { type Pair, sameKey } from '../pairs.js';

/** The ways in which an accumulator can be carried through a group. */
export interface Folding<V, A> {
  f: (accumulator: A, value: V) => A | PromiseLike<A>;
  /** Makes the accumulator that a group starts with. Without it, that is the group's first value. */
  fresh?: () => A;
  /** Whether to give every accumulator, from the fresh one on, and not only the last. */
  scans?: boolean;
}

/** The stage that folds each group. */
export function* fold<K extends Key, V, A>(
  pairs: Steps<Pair<K, V>>,
  { f, fresh, scans = false }: Folding<V, A>,
): Steps<Pair<K, A>> {
  let key: K | undefined;
  let accumulator!: A;
  for (const step of pairs) {
    if (step instanceof Wait) {
      yield step;
      continue;
    }
    if (key === undefined || !sameKey(key, step[0])) {
      if (key !== undefined && !scans) yield [key, accumulator];
      key = step[0];
      if (fresh === undefined) {
        accumulator = step[1] as unknown as A;
        continue;
      }
      // A copy of its own, since `f` may change the accumulator in place.
      if (scans) yield [key, fresh()];
      accumulator = fresh();
    }
    const next = f(accumulator, step[1]);
    accumulator = isThenable(next) ? yield* wait(next) : next;
    if (scans) yield [key, accumulator];
  }
  if (key !== undefined && !scans) yield [key, accumulator];
}
