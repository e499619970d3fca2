import { checkChoice, checkFunction, optionsChecker, wrongType } from '../../arguments.js';
import type { Key } from '../../dictionary/types.js';
import { Flow, type Recipe } from '../../streams/flow.js';
import type { Scope } from '../../streams/scope.js';
import type { Steps } from '../../streams/steps.js';
import type { Pair } from '../pairs.js';
import type { Budget } from '../sort/options.js';
import type { Order } from '../sort/order.js';
import { copier } from './copier.js';
import { fold } from './fold.js';
import { HeldGroup } from './held-group.js';
import { filter, flatMapValues, mapStream, mapValues } from './maps.js';
import { mergeJoin, mergeUnion, type OrderOf } from './merges.js';
import type { GroupSorted, Joined, MergeJoinType } from './types.js';

const checkJoinOptions = optionsChecker<{ how?: MergeJoinType }>('mergeJoin', { how: true });

/** The one implementation of `GroupSorted`, which documents its members. It checks arguments and chains stages. */
export class Groups<K extends Key, V> extends Flow<Pair<K, V>> implements GroupSorted<K, V> {
  readonly #budget: Budget;
  /** If each key's values are known to be ordered: the order of the value that was given last. */
  readonly #orderOf: OrderOf<V> | undefined;

  constructor(recipe: Recipe<Pair<K, V>>, budget: Budget, orderOf?: OrderOf<V>) {
    super(recipe);
    this.#budget = budget;
    this.#orderOf = orderOf;
  }

  mapStreamByKey<W>(f: (values: AsyncIterable<V>, key: K) => unknown): GroupSorted<K, W> {
    checkFunction('f', f);
    return this.#then((pairs, scope) => mapStream<K, V, W>(pairs, f, scope));
  }

  foldLeftByKey<A>(start: A, f: (accumulator: A, value: V) => A | PromiseLike<A>): GroupSorted<K, A> {
    checkFunction('f', f);
    const fresh = copier(start);
    return this.#then((pairs) => fold(pairs, { f, fresh }));
  }

  reduceLeftByKey(f: (accumulator: V, value: V) => V | PromiseLike<V>): GroupSorted<K, V> {
    checkFunction('f', f);
    return this.#then((pairs) => fold(pairs, { f }));
  }

  scanLeftByKey<A>(start: A, f: (accumulator: A, value: V) => A | PromiseLike<A>): GroupSorted<K, A> {
    checkFunction('f', f);
    const fresh = copier(start);
    return this.#then((pairs) => fold(pairs, { f, fresh, scans: true }));
  }

  mergeJoin<L extends Key, W, How extends MergeJoinType = 'inner'>(
    other: GroupSorted<L, W>,
    options: { how?: How } = {},
  ): GroupSorted<K | L, Joined<V, W, How>> {
    const right = checkGroups(other);
    const { how = 'inner' } = checkJoinOptions(options);
    checkChoice('how', how, ['inner', 'left', 'right', 'full']);
    return this.#then((pairs, scope) => {
      const held = new HeldGroup(right.#budget, scope);
      return mergeJoin<K | L>(pairs, Flow.steps(right, scope), how, held) as Steps<Pair<K | L, Joined<V, W, How>>>;
    });
  }

  mergeUnion<L extends Key, W>(other: GroupSorted<L, W>): GroupSorted<K | L, V | W> {
    const right = checkGroups(other);
    if (this.#orderOf === undefined || right.#orderOf === undefined) {
      return this.#then((pairs, scope) => mergeUnion<K | L, V, W>(pairs, Flow.steps(right, scope)));
    }
    const orders = { left: this.#orderOf, right: right.#orderOf, given: [] as Order };
    return this.#then<K | L, V | W>(
      (pairs, scope) => mergeUnion<K | L, V, W>(pairs, Flow.steps(right, scope), orders),
      () => orders.given,
    );
  }

  mapValues<W>(f: (value: V, key: K) => W | PromiseLike<W>): GroupSorted<K, W> {
    checkFunction('f', f);
    return this.#then((pairs) => mapValues(pairs, f));
  }

  flatMapValues<W>(f: (value: V, key: K) => unknown): GroupSorted<K, W> {
    checkFunction('f', f);
    return this.#then((pairs, scope) => flatMapValues<K, V, W>(pairs, f, scope));
  }

  filter(f: (pair: Pair<K, V>) => unknown): GroupSorted<K, V> {
    checkFunction('f', f);
    return this.#then((pairs) => filter(pairs, f), this.#orderOf);
  }

  #then<L extends Key, W>(
    stage: (pairs: Steps<Pair<K, V>>, scope: Scope) => Steps<Pair<L, W>>,
    orderOf?: OrderOf<W>,
  ): Groups<L, W> {
    return new Groups((scope) => stage(Flow.steps(this, scope), scope), this.#budget, orderOf);
  }
}

function checkGroups<K extends Key, V>(other: GroupSorted<K, V>): Groups<K, V> {
  if (other instanceof Groups) return other;
  throw wrongType('other', 'a result of groupSort', other);
}
