import { checkChoice, checkObject, checkSource, type Source } from '../arguments.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { openReader, type Path } from '../dictionary/open.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import { ROWS_AT_ONCE } from '../dictionary/results.js';
import type { Dictionary, Key } from '../dictionary/types.js';
import { batchesOf } from './flow/batches.js';
import { Flow } from './flow/flow.js';
import { unbatch } from './flow/steps.js';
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
  dictionary: Dictionary<unknown, Key>,
  options: HashJoinOptions = {},
): AsyncIterable<Pair> {
  checkSource('pairs', pairs);
  MappedDictionary.readerOf(dictionary).checkOpen();
  const { how = 'inner' } = checkObject('options', options);
  checkChoice('how', how, ['inner', 'left', 'full', 'semi', 'anti']);
  const { tmpDir } = checkBudget(options);
  return new Flow((scope) =>
    unbatch(how === 'full' ? joinFully(pairs, dictionary, tmpDir) : join(pairs, dictionary, how), scope),
  );
}

const packer = new KeyPacker();

async function* join(
  pairs: Source<unknown>,
  dictionary: Dictionary<unknown, Key>,
  how: HashJoinType,
  unmatched?: Unmatched,
): AsyncGenerator<Iterable<Pair>, void> {
  let row = 0;
  // A copy, because a source may fill one array again and again.
  const take = (item: unknown): Pair => {
    row++;
    try {
      const pair = checkPair(item);
      return [pair[0], pair[1]];
    } catch (error) {
      throw placed(`Cannot join row ${row}`, error);
    }
  };
  for await (const batch of batchesOf(pairs, () => ROWS_AT_ONCE, take)) {
    packer.clear();
    for (const pair of batch) packer.add(pair[0]);
    unmatched?.strike(packer);
    yield joinBatch(batch, MappedDictionary.readerOf(dictionary), how);
  }
}

/** Joins pairs whose keys are in the packer. It turns them into the rows, where it can. */
function joinBatch(batch: Pair[], reader: Reader, how: HashJoinType): Iterable<Pair> {
  const rows = reader.lookUp(packer);
  if (how === 'semi' || how === 'anti') return batch.filter((_, i) => rows.found(i) === (how === 'semi'));
  const found = reader.results.values(rows);
  if (reader.info.duplicates === 'collect') return spread(batch, found as (unknown[] | undefined)[], how);
  let count = 0;
  for (let i = 0; i < batch.length; i++) {
    if (found[i] === undefined && how === 'inner') continue;
    const pair = batch[i];
    pair[1] = [pair[1], found[i]];
    batch[count++] = pair;
  }
  batch.length = count;
  return batch;
}

function* spread(batch: Pair[], found: (unknown[] | undefined)[], how: HashJoinType): Iterable<Pair> {
  for (let i = 0; i < batch.length; i++) {
    const [key, left] = batch[i];
    for (const right of found[i] ?? (how === 'inner' ? [] : [undefined])) yield [key, [left, right]];
  }
}

async function* joinFully(
  pairs: Source<unknown>,
  dictionary: Dictionary<unknown, Key>,
  tmpDir: string,
): AsyncGenerator<Iterable<Pair>, void> {
  // A handle of its own keeps all three passes on one version, should the loader move on to another.
  const { handle, options } = MappedDictionary.readerOf(dictionary);
  const pinned = new MappedDictionary(openReader(handle, options));
  let unmatched: Unmatched | undefined;
  try {
    unmatched = await Unmatched.of(pinned, tmpDir);
    yield* join(pairs, pinned, 'full', unmatched);
    yield unmatched.rows();
  } finally {
    unmatched?.close();
    pinned.close();
  }
}
