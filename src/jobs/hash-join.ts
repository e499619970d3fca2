import { checkChoice, checkSignal, checkSource, optionsChecker, type Source } from '../arguments.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { openReader, type Path } from '../dictionary/open.js';
import { ROWS_AT_ONCE } from '../dictionary/results.js';
import type { AnyKey, Dictionary } from '../dictionary/types.js';
import { batched, flatten } from '../streams/batches.js';
import { Flow } from '../streams/flow.js';
import type { Scope } from '../streams/scope.js';
import { type Steps, wait } from '../streams/steps.js';
import type { Joined } from './groups/types.js';
import type { Pair } from './pairs.js';
import { type HashJoinType, probe } from './probe.js';
import type { Collected } from './side-input.js';
import { checkBudget } from './sort/options.js';
import { Unmatched } from './unmatched.js';

/** Options of `hashJoin`. */
export interface HashJoinOptions<How extends HashJoinType = HashJoinType> {
  /**
   * `'inner'` gives a row for each match. `'left'` adds the pairs without one, and `'full'` also, at the end, the
   * entries that nothing matched. `'semi'` and `'anti'` give the pairs with and without a match. Default: `'inner'`.
   */
  how?: How;
  /** Where a `'full'` join keeps its list of the dictionary's keys. Default: the system's temporary directory. */
  tmpDir?: Path;
  /** Stops the join and frees what it holds. Its output then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** What `hashJoin` gives. */
export type HashJoinRow<K extends AnyKey, Left, Right, How> = Pair<
  K,
  How extends 'semi' | 'anti' ? Left : Joined<Left, Right, How>
>;

const checkOptions = optionsChecker<HashJoinOptions>('hashJoin', { how: true, tmpDir: true, signal: true });

/** Joins pairs with a dictionary of collected values: one row for each value. */
export function hashJoin<K extends AnyKey, Left, Right, How extends HashJoinType = 'inner'>(
  pairs: Source<readonly [K, Left]>,
  dictionary: Dictionary<Right[], AnyKey> & Collected,
  options?: HashJoinOptions<How>,
): AsyncIterable<HashJoinRow<K, Left, Right, How>>;
/**
 * Joins pairs with a dictionary, as `[key, [left, right]]` and in their order. Each key is looked up as by `get`. A
 * dictionary that was built with `duplicates: 'collect'` gives one row for each of the key's values.
 *
 * @example
 * for await (const [id, [order, customer]] of hashJoin(ordersByCustomer, customers)) console.log(id, order, customer);
 */
export function hashJoin<K extends AnyKey, Left, Right, How extends HashJoinType = 'inner'>(
  pairs: Source<readonly [K, Left]>,
  dictionary: Dictionary<Right, AnyKey>,
  options?: HashJoinOptions<How>,
): AsyncIterable<HashJoinRow<K, Left, Right, How>>;
export function hashJoin(
  pairs: Source<unknown>,
  dictionary: Dictionary<unknown, AnyKey>,
  options: HashJoinOptions = {},
): AsyncIterable<Pair<AnyKey>> {
  checkSource('pairs', pairs);
  MappedDictionary.readerOf(dictionary).checkOpen();
  const { how = 'inner' } = checkOptions(options);
  checkChoice('how', how, ['inner', 'left', 'full', 'semi', 'anti']);
  const { tmpDir } = checkBudget(options);
  const signal = checkSignal(options.signal);
  return new Flow((scope) => {
    scope.abortOn(signal);
    const batches = batched(pairs, ROWS_AT_ONCE, scope);
    return flatten(how === 'full' ? joinFully(batches, dictionary, tmpDir, scope) : probe(batches, dictionary, how));
  });
}

function* joinFully(
  batches: Steps<unknown[]>,
  dictionary: Dictionary<unknown, AnyKey>,
  tmpDir: string,
  scope: Scope,
): Steps<Iterable<Pair<AnyKey>>> {
  // A handle of its own keeps all three passes on one version, should the loader move on to another.
  const { handle, options } = MappedDictionary.readerOf(dictionary);
  const pinned = new MappedDictionary(openReader(handle, options));
  scope.defer(() => pinned.close());
  const stop = new AbortController();
  const listing = Unmatched.of(pinned, tmpDir, stop.signal);
  scope.defer(async () => {
    stop.abort();
    (await listing.catch(() => undefined))?.close();
  });
  const unmatched = yield* wait(listing);
  yield* probe(batches, pinned, 'full', unmatched);
  yield unmatched.rows();
}
