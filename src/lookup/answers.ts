import type { Rows } from '../dictionary/rows.js';
import { type CheckedLookup, links } from './check.js';
import type { BatchKeys } from './keys.js';

/** In place of a row: the key has no match of that rank. */
export const NO_MATCH = -1;

/** A score has four decimals, and so should a difference of two. */
const SCORE_STEPS = 10_000;

/**
 * Which of a dictionary's rows answer which record of a batch, by one lookup's rules. It decodes nothing, so that a
 * kernel can copy from the rows' bytes.
 */
export class Answers {
  /** Whether its matches have scores, and so margins. */
  readonly hasMargin: boolean;
  /** Whether each record has one row, at its own place, which is its match unless it is a miss or a tie. */
  readonly isPlain: boolean;
  readonly #lists: BatchKeys['lists'];
  /** For each record and one beyond, its first key. Absent where that is the record's own place. */
  readonly #firstKeys: number[] | undefined;
  /** For each key and one beyond, its first row. Absent where that is the key's own place. */
  readonly #firstRows: number[] | undefined;
  readonly #ranked: boolean;
  readonly #tiesMiss: boolean;
  readonly #minScore: number;

  /** `rows` are what `find` gave for the `keys`. */
  constructor(
    readonly lookup: CheckedLookup,
    readonly rows: Rows,
    { count, lists }: Pick<BatchKeys, 'count' | 'lists'>,
  ) {
    const { rowsPerKey, minScore } = lookup.search;
    this.hasMargin = lookup.details.includes('margin');
    this.isPlain = lists === undefined && rowsPerKey === 1 && minScore === 0 && !links(lookup);
    this.#lists = lists;
    this.#firstKeys = lists && firstKeys(lists, count);
    this.#firstRows = rowsPerKey > 1 ? firstRows(rows, rowsPerKey) : undefined;
    this.#ranked = lookup.limit > 1;
    this.#tiesMiss = lookup.ties === 'miss';
    this.#minScore = minScore;
  }

  /** How many of the first records have an answer for every key. */
  get records(): number {
    const keys = this.#firstRows === undefined ? this.rows.count : this.#firstRows.length - 1;
    return this.#firstKeys === undefined ? keys : this.#firstKeys.findLastIndex((first) => first <= keys);
  }

  /** The records that have some `keys`, which are in order. */
  recordsOf(keys: readonly number[]): number[] {
    const records: number[] = [];
    let record = -1;
    for (const key of keys) {
      if (key < this.firstKey(record + 1)) continue;
      while (key >= this.firstKey(record + 1)) record++;
      records.push(record);
    }
    return records;
  }

  /** Where a record's keys start. They end where the next record's start. */
  firstKey(record: number): number {
    return this.#firstKeys === undefined ? record : this.#firstKeys[record];
  }

  /** Whether the record's field holds an array. */
  isList(record: number): boolean {
    return this.#lists?.has(record) === true;
  }

  /** The row of a key's best candidate, whether or not that counts as a match; or the row of its miss. */
  bestRow(key: number): number {
    return this.#firstRows === undefined ? key : this.#firstRows[key];
  }

  /** The row of a key's match in the record's copy number `copy`, from 0; or `NO_MATCH`. */
  rowOf(key: number, copy: number): number {
    const best = this.bestRow(key);
    // Where another lookup's `limit` made the copies, each gets the same answer from this one.
    const row = this.#ranked ? best + copy : best;
    if (row > best && row >= this.bestRow(key + 1)) return NO_MATCH;
    return this.qualifies(row) && !(this.#tiesMiss && this.rows.tied(best)) ? row : NO_MATCH;
  }

  /** Whether a row is a match, unless it is lost to a tie. */
  qualifies(row: number): boolean {
    return this.rows.found(row) && (this.#minScore === 0 || this.rows.score(row) >= this.#minScore);
  }

  /** The score of one of a key's rows, less that of its runner-up, if it has one, however low. */
  marginOf(key: number, row: number): number {
    const { rows } = this;
    const second = this.bestRow(key) + 1;
    const margin = rows.score(row) - (rows.found(second) ? rows.score(second) : 0);
    return Math.round(margin * SCORE_STEPS) / SCORE_STEPS;
  }

  /** The most matches that any key of the record has. With none, the record has missed. */
  matchesOf(record: number): number {
    const { limit } = this.lookup;
    let most = 0;
    for (let key = this.firstKey(record), end = this.firstKey(record + 1); key < end; key++) {
      while (most < limit && this.rowOf(key, most) !== NO_MATCH) most++;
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

/** A key's rows end after `rowsPerKey`, or with a miss. */
function firstRows(rows: Rows, rowsPerKey: number): number[] {
  const firsts = [0];
  for (let row = 0, first = 0; row < rows.count; row++) {
    if (rows.found(row) && row + 1 - first < rowsPerKey) continue;
    first = row + 1;
    firsts.push(first);
  }
  return firsts;
}
