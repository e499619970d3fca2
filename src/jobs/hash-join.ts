import { checkChoice, checkObject, checkSource, type Source } from '../arguments.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { openReader, type Path } from '../dictionary/open.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import { ROWS_AT_ONCE } from '../dictionary/results.js';
import type { AnyKey, Dictionary, Key } from '../dictionary/types.js';
import { batched, flatten } from '../streams/batches.js';
import { Flow } from '../streams/flow.js';
import type { Scope } from '../streams/scope.js';
import { type Steps, Wait, wait } from '../streams/steps.js';
import type { Joined } from './groups/types.js';
import { checkPair, type Pair, placed } from './pairs.js';
import type { Collected } from './side-input.js';
import { checkBudget } from './sort/options.js';
import { Unmatched } from './unmatched.js';

/** The kinds of `hashJoin`. */
export type HashJoinType = 'inner' | 'left' | 'full' | 'semi' | 'anti';

/** Options of `hashJoin`. */
export interface HashJoinOptions<How extends HashJoinType = HashJoinType> {
  /**
   * `'inner'` gives a row for each match. `'left'` adds the pairs without one, and `'full'` also, at the end, the
   * entries that nothing matched. `'semi'` and `'anti'` give the pairs with and without a match. Default: `'inner'`.
   */
  how?: How;
  /** Where a `'full'` join keeps its list of the dictionary's keys. Default: the system's temporary directory. */
  tmpDir?: Path;
}

type Row<K extends Key, Left, Right, How> = Pair<K, How extends 'semi' | 'anti' ? Left : Joined<Left, Right, How>>;

/** Joins pairs with a dictionary of collected values: one row for each value. */
export function hashJoin<K extends Key, Left, Right, How extends HashJoinType = 'inner'>(
  pairs: Source<readonly [K, Left]>,
  dictionary: Dictionary<Right[], Key> & Collected,
  options?: HashJoinOptions<How>,
): AsyncIterable<Row<K, Left, Right, How>>;
/**
 * Joins pairs with a dictionary, as `[key, [left, right]]` and in their order. Each key is looked up as by `get`. A
 * dictionary that was built with `duplicates: 'collect'` gives one row for each of the key's values.
 *
 * @example
 * for await (const [id, [order, customer]] of hashJoin(ordersByCustomer, customers)) console.log(id, order, customer);
 */
export function hashJoin<K extends Key, Left, Right, How extends HashJoinType = 'inner'>(
  pairs: Source<readonly [K, Left]>,
  dictionary: Dictionary<Right, Key>,
  options?: HashJoinOptions<How>,
): AsyncIterable<Row<K, Left, Right, How>>;
export function hashJoin(
  pairs: Source<unknown>,
  dictionary: Dictionary<unknown, AnyKey>,
  options: HashJoinOptions = {},
): AsyncIterable<Pair> {
  checkSource('pairs', pairs);
  MappedDictionary.readerOf(dictionary).checkOpen();
  const { how = 'inner' } = checkObject('options', options);
  checkChoice('how', how, ['inner', 'left', 'full', 'semi', 'anti']);
  const { tmpDir } = checkBudget(options);
  return new Flow((scope) => {
    const batches = batched(pairs, ROWS_AT_ONCE, scope);
    return flatten(how === 'full' ? joinFully(batches, dictionary, tmpDir, scope) : join(batches, dictionary, how));
  });
}

const packer = new KeyPacker();

function* join(
  batches: Steps<unknown[]>,
  dictionary: Dictionary<unknown, AnyKey>,
  how: HashJoinType,
  unmatched?: Unmatched,
): Steps<Iterable<Pair>> {
  let before = 0;
  for (const batch of batches) {
    if (batch instanceof Wait) {
      yield batch;
      continue;
    }
    const fault = pack(batch, before);
    unmatched?.strike(packer);
    yield joinPacked(batch.slice(0, packer.count) as Pair[], MappedDictionary.readerOf(dictionary), how);
    if (fault) throw fault;
    before += batch.length;
  }
}

/** Puts the keys in the packer, up to the first item that is no pair. Returns the error about that. */
function pack(batch: unknown[], before: number): unknown {
  packer.clear();
  try {
    for (const item of batch) packer.add(checkPair(item)[0]);
    return undefined;
  } catch (error) {
    return placed(`Cannot join row ${before + packer.count + 1}`, error);
  }
}

function joinPacked(pairs: Pair[], reader: Reader, how: HashJoinType): Iterable<Pair> {
  const rows = reader.lookUp(packer);
  if (how === 'semi' || how === 'anti') return pairs.filter((_, i) => rows.found(i) === (how === 'semi'));
  const found = reader.results.values(rows);
  if (reader.info.duplicates === 'collect') return spread(pairs, found as (unknown[] | undefined)[], how);
  const joined: Pair[] = [];
  for (let i = 0; i < pairs.length; i++) {
    if (found[i] !== undefined || how !== 'inner') joined.push([pairs[i][0], [pairs[i][1], found[i]]]);
  }
  return joined;
}

function* spread(pairs: Pair[], found: (unknown[] | undefined)[], how: HashJoinType): Iterable<Pair> {
  for (let i = 0; i < pairs.length; i++) {
    const [key, left] = pairs[i];
    for (const right of found[i] ?? (how === 'inner' ? [] : [undefined])) yield [key, [left, right]];
  }
}

function* joinFully(
  batches: Steps<unknown[]>,
  dictionary: Dictionary<unknown, AnyKey>,
  tmpDir: string,
  scope: Scope,
): Steps<Iterable<Pair>> {
  // A handle of its own keeps all three passes on one version, should the loader move on to another.
  const { handle, options } = MappedDictionary.readerOf(dictionary);
  const pinned = new MappedDictionary(openReader(handle, options));
  scope.defer(() => pinned.close());
  const unmatched = yield* wait(Unmatched.of(pinned, tmpDir));
  scope.defer(() => unmatched.close());
  yield* join(batches, pinned, 'full', unmatched);
  yield unmatched.rows();
}
