import type { Rows } from '../dictionary/rows.js';
import type { CheckedLookup } from './check.js';
import type { BatchKeys } from './keys.js';

/** In place of a row: the key has no match of that rank. */
export const NO_MATCH = -1;

/**
 * Which of a dictionary's rows answer which record of a batch, by one lookup's rules. It decodes nothing, so that a
 * writer can copy from the rows' bytes.
 */
export class Answers {
  readonly #lists: BatchKeys['lists'];
  /** For each key: its best row, and how many rows from there on count as matches. */
  readonly #best: Int32Array;
  readonly #matches: Int32Array;
  /** For each record and one beyond, its first key. Absent where that is the record's own place. */
  readonly #firstKeys: number[] | undefined;

  /** `rows` are what `find` gave for the `keys`. */
  constructor(
    readonly lookup: CheckedLookup,
    readonly rows: Rows,
    keys: Pick<BatchKeys, 'count' | 'lists'>,
  ) {
    const { count: keyCount, lists } = keys;
    this.#lists = lists;
    this.#best = new Int32Array(keyCount);
    this.#matches = new Int32Array(keyCount);
    this.#firstKeys = lists && firstKeys(lists, keyCount);
    const { rowsPerKey } = lookup.search;
    const tiesMiss = lookup.ties === 'miss';
    for (let key = 0, row = 0; key < keyCount; key++) {
      let found = 0;
      while (found < rowsPerKey && rows.found(row + found)) found++;
      this.#best[key] = row;
      this.#matches[key] = tiesMiss && rows.tied(row) ? 0 : found;
      row += found < rowsPerKey ? found + 1 : found;
    }
  }

  /** Where a record's keys start. They end where the next record's start. */
  firstKey(record: number): number {
    return this.#firstKeys === undefined ? record : this.#firstKeys[record];
  }

  /** Whether the record's field holds an array. */
  isList(record: number): boolean {
    return this.#lists?.has(record) === true;
  }

  /** The row of a key's best candidate, whether or not that counts as a match. */
  bestRow(key: number): number {
    return this.#best[key];
  }

  /** The row of a key's match in the record's copy number `copy`, from 0; or `NO_MATCH`. */
  rowOf(key: number, copy: number): number {
    // Another lookup's `limit` made the copies, and each gets the same answer from this one.
    const rank = this.lookup.limit > 1 ? copy : 0;
    return rank < this.#matches[key] ? this.#best[key] + rank : NO_MATCH;
  }

  /** The most matches that any key of the record has. With none, the record has missed. */
  matchesOf(record: number): number {
    if (this.#firstKeys === undefined) return this.#matches[record];
    let most = 0;
    for (let key = this.#firstKeys[record]; key < this.#firstKeys[record + 1]; key++) {
      most = Math.max(most, this.#matches[key]);
    }
    return most;
  }
}

function firstKeys(lists: ReadonlyMap<number, number>, keyCount: number): number[] {
  const firsts = [0];
  // Empty arrays may follow the last key.
  for (let record = 0; firsts[record] < keyCount || lists.has(record); record++) {
    firsts.push(firsts[record] + (lists.get(record) ?? 1));
  }
  return firsts;
}
