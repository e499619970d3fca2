/** The stage of `hashJoin` that looks the pairs' keys up. */
import { refusal } from '../build/key-writer.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { joinKey, type KeyShape } from '../dictionary/key-parts.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import { ROWS_AT_ONCE } from '../dictionary/results.js';
import type { Rows } from '../dictionary/rows.js';
import type { AnyKey, Dictionary, Key } from '../dictionary/types.js';
import { type Steps, Wait } from '../streams/steps.js';
import { checkPair, checkTwo, type Pair, placed } from './pairs.js';
import type { Unmatched } from './unmatched.js';

/** The kinds of `hashJoin`. */
export type HashJoinType = 'inner' | 'left' | 'full' | 'semi' | 'anti';

type AnyPair = Pair<AnyKey>;

/** The stored size of the values that are decoded together. A larger one is decoded alone. */
const VALUE_BYTES = 256 * 1024;

const packer = new KeyPacker();

/** The rows of the join, a few at a time. What the pairs match is struck from `unmatched`. */
export function* probe(
  batches: Steps<unknown[]>,
  dictionary: Dictionary<unknown, AnyKey>,
  how: HashJoinType,
  unmatched?: Unmatched,
): Steps<Iterable<AnyPair>> {
  const filters = how === 'semi' || how === 'anti';
  let done = 0;
  let ahead = ROWS_AT_ONCE;
  for (const batch of batches) {
    if (batch instanceof Wait) {
      yield batch;
      continue;
    }
    for (let first = 0; first < batch.length; ) {
      const reader = MappedDictionary.readerOf(dictionary);
      pack(batch.slice(first, first + ahead), done, reader.description);
      unmatched?.strike(packer);
      const rows = reader.findSome(packer, filters ? 0 : VALUE_BYTES);
      const pairs = batch.slice(first, first + rows.count) as AnyPair[];
      // Among large values, few keys are looked up only to be put off.
      ahead = Math.min(2 * (pairs.length < packer.count ? pairs.length : ahead), ROWS_AT_ONCE);
      first += pairs.length;
      done += pairs.length;
      yield filters ? pairs.filter((_, i) => rows.found(i) === (how === 'semi')) : join(pairs, reader, rows, how);
    }
  }
}

/** Puts the keys in the packer, up to the first item that is no pair. Throws about that once it comes first. */
function pack(items: unknown[], before: number, shape: KeyShape): void {
  packer.clear();
  try {
    for (const item of items) packer.add(keyOf(item, shape));
  } catch (error) {
    if (packer.count === 0) throw placed(`Cannot join row ${before + 1}`, error);
  }
}

function keyOf(item: unknown, shape: KeyShape): Key {
  const key = checkTwo(item)[0];
  if (shape.keyParts === 1 && typeof key === 'string') return key;
  if (shape.keyParts === 1 && shape.ranges === undefined && !Array.isArray(key)) return checkPair(item)[0];
  try {
    return joinKey('key', key, shape);
  } catch (error) {
    throw error instanceof TypeError ? refusal(`the ${error.message}.`) : error;
  }
}

function join(pairs: AnyPair[], reader: Reader, rows: Rows, how: HashJoinType): Iterable<AnyPair> {
  const found = reader.results.values(rows);
  if (reader.info.duplicates === 'collect') return spread(pairs, found as (unknown[] | undefined)[], how);
  const joined: AnyPair[] = [];
  for (let i = 0; i < pairs.length; i++) {
    if (found[i] !== undefined || how !== 'inner') joined.push([pairs[i][0], [pairs[i][1], found[i]]]);
  }
  return joined;
}

function* spread(pairs: AnyPair[], found: (unknown[] | undefined)[], how: HashJoinType): Iterable<AnyPair> {
  for (let i = 0; i < pairs.length; i++) {
    const [key, left] = pairs[i];
    for (const right of found[i] ?? (how === 'inner' ? [] : [undefined])) yield [key, [left, right]];
    found[i] = undefined;
  }
}
