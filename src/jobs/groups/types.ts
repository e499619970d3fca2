import type { Key } from '../../dictionary/types.js';
import type { Pair } from '../pairs.js';

/** Which keys a `mergeJoin` keeps besides those on both sides. */
export type MergeJoinType = 'inner' | 'left' | 'right' | 'full';

/** The value of a joined row. A side that the join lets be missing may be `undefined`. */
export type Joined<Left, Right, How> = [
  left: How extends 'right' | 'full' ? Left | undefined : Left,
  right: How extends 'left' | 'full' ? Right | undefined : Right,
];

type Awaitable<T> = T | PromiseLike<T>;
type Values<T> = Awaitable<(Iterable<T> & object) | AsyncIterable<T>>;

/**
 * Pairs in key order, good for one pass. Each method keeps that order and returns another `GroupSorted`, so a chain
 * sorts once. Callbacks run one at a time, as the result is read; one that returns a promise is awaited.
 */
export interface GroupSorted<K extends Key = string, V = unknown> extends AsyncIterable<Pair<K, V>> {
  /** Replaces each key's values with those that `f` gives. `f` need not read them all, and cannot once it is done. */
  mapStreamByKey<W>(f: (values: AsyncIterable<V>, key: K) => Values<W>): GroupSorted<K, W>;
  /** One pair for each key: its values folded into a fresh copy of `start`. */
  foldLeftByKey<A>(start: A, f: (accumulator: A, value: V) => Awaitable<A>): GroupSorted<K, A>;
  /** One pair for each key: its later values folded into its first. */
  reduceLeftByKey(f: (accumulator: V, value: V) => Awaitable<V>): GroupSorted<K, V>;
  /** For each key, a fresh copy of `start` and then the accumulator after each value. */
  scanLeftByKey<A>(start: A, f: (accumulator: A, value: V) => Awaitable<A>): GroupSorted<K, A>;

  /** For each key, each of its values with each of `other`'s. Only `other`'s group is held, on disk if it is large. */
  mergeJoin<L extends Key, W, How extends MergeJoinType = 'inner'>(
    other: GroupSorted<L, W>,
    options?: { how?: How },
  ): GroupSorted<K | L, Joined<V, W, How>>;
  /**
   * The pairs of both. A key's values are interleaved by `orderBy` if both sides were sorted with one, and have only
   * been filtered or united since. Otherwise, and in a tie, this side's come first.
   */
  mergeUnion<L extends Key, W>(other: GroupSorted<L, W>): GroupSorted<K | L, V | W>;

  /** Replaces each value. */
  mapValues<W>(f: (value: V, key: K) => Awaitable<W>): GroupSorted<K, W>;
  /** Replaces each value with any number of them. */
  flatMapValues<W>(f: (value: V, key: K) => Values<W>): GroupSorted<K, W>;
  /** Keeps the pairs for which `f` is truthy. */
  filter(f: (pair: Pair<K, V>) => unknown): GroupSorted<K, V>;
}
