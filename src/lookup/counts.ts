import type { PackedKeys } from '../dictionary/packed-keys.js';
import type { Answers } from './answers.js';
import { hasKey } from './keys.js';

/** How many missed keys are kept, for working out why they missed. */
const KEPT_MISSES = 100;

/** How one lookup fared, in records. One whose field holds an array counts if any of its items does. */
export interface Counts {
  /** Those that had something to look up. */
  asked: number;
  matched: number;
  /** Those whose best match only key order set apart from the next, whether or not it was taken. */
  ties: number;
  /** Those with a point that could not be read as one of the dictionary's ranges. */
  unreadable: number;
  /** The first keys that missed. */
  misses: string[];
}

/** The counts of no records. */
export function noCounts(): Counts {
  return { asked: 0, matched: 0, ties: 0, unreadable: 0, misses: [] };
}

/** Adds a batch of `records` records to `counts`. */
export function countBatch(counts: Counts, answers: Answers, keys: PackedKeys, records: number): void {
  const { rows } = answers;
  for (let record = 0, key = 0; record < records; record++) {
    let asked = false;
    let tied = false;
    let unreadable = false;
    for (const end = answers.firstKey(record + 1); key < end; key++) {
      if (!hasKey(keys, key)) continue;
      asked = true;
      const row = answers.bestRow(key);
      tied ||= rows.tied(row);
      if (rows.found(row)) continue;
      unreadable ||= rows.unreadable(row);
      if (counts.misses.length < KEPT_MISSES) counts.misses.push(textOf(keys, key));
    }
    if (asked) counts.asked++;
    if (tied) counts.ties++;
    if (unreadable) counts.unreadable++;
    if (answers.matchesOf(record) > 0) counts.matched++;
  }
}

/** Adds the counts of later records to `total`. */
export function addCounts(total: Counts, { misses, ...numbers }: Counts): void {
  for (const name of Object.keys(numbers) as (keyof typeof numbers)[]) total[name] += numbers[name];
  total.misses.push(...misses.slice(0, KEPT_MISSES - total.misses.length));
}

function textOf({ bytes, spans }: PackedKeys, key: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset).toString('utf8', spans[2 * key], spans[2 * key + 1]);
}
