import type { PackedKeys } from '../dictionary/packed-keys.js';
import { type Answers, NO_MATCH } from './answers.js';
import { links } from './check.js';
import { hasKey } from './keys.js';

/** How many missed keys are kept, for working out why they missed. */
const KEPT_MISSES = 100;

/** A score this little below `minScore` fell just short. */
export const JUST_SHORT = 0.1;

/** A match that leads the next candidate by less than this has a thin margin. */
export const THIN_MARGIN = 0.05;

/** The least confidence of each band that links are counted in. */
export const BANDS = [0.9, 0.7, 0.5, 0.2, 0];

/** What may be true of a key, as bits. A record whose field holds an array counts wherever one of its items does. */
const Fate = {
  /** There was something to look up. */
  asked: 1,
  matched: 2,
  /** Only key order set the best match apart from the next, whether or not it was taken. */
  ties: 4,
  /** It was no point of the kind that the dictionary's ranges hold. */
  unreadable: 8,
  justShort: 16,
  thin: 32,
  /** Entries that fit equally well have split a confidence that would have made a match. */
  split: 64,
} as const;

/** How one lookup fared: how many records had each fate, and the first keys that missed. */
export type Counts = Record<keyof typeof Fate, number> & {
  misses: string[];
  /** In linking: how many keys had their best candidate in each of the `BANDS`. */
  bands: number[];
  /** And the chances that the matches are wrong, in ten-thousandths, so that their sum is the same in any order. */
  doubt: number;
};

const FATES = Object.keys(Fate) as (keyof typeof Fate)[];

/** The counts of no records. */
export function noCounts(): Counts {
  return {
    asked: 0,
    matched: 0,
    ties: 0,
    unreadable: 0,
    justShort: 0,
    thin: 0,
    split: 0,
    misses: [],
    bands: BANDS.map(() => 0),
    doubt: 0,
  };
}

/** Adds a batch of `records` records, which had these `keys`, to `counts`. */
export function countBatch(counts: Counts, answers: Answers, keys: PackedKeys, records: number): void {
  if (!answers.isPlain) {
    for (let record = 0; record < records; record++) countRecord(counts, answers, keys, record);
    return;
  }
  const notable = answers.rows.notable().filter((record) => record < records);
  counts.asked += records - notable.length;
  counts.matched += records - notable.length;
  for (const record of notable) countRecord(counts, answers, keys, record);
}

/** The counts of one record, from those of its keys as if each were a record. */
export function asOneRecord(counts: Counts): Counts {
  return { ...counts, ...Object.fromEntries(FATES.map((name) => [name, Math.min(counts[name], 1)])) };
}

/** Adds the counts of later records to `total`. */
export function addCounts(total: Counts, later: Counts): void {
  for (const name of FATES) total[name] += later[name];
  total.bands = total.bands.map((count, band) => count + later.bands[band]);
  total.doubt += later.doubt;
  total.misses.push(...later.misses.slice(0, KEPT_MISSES - total.misses.length));
}

function countRecord(counts: Counts, answers: Answers, keys: PackedKeys, record: number): void {
  let fates = 0;
  for (let key = answers.firstKey(record), end = answers.firstKey(record + 1); key < end; key++) {
    if (!hasKey(keys, key)) continue;
    const fate = fateOf(answers, key);
    if (!(fate & (Fate.matched | Fate.ties)) && counts.misses.length < KEPT_MISSES)
      counts.misses.push(textOf(keys, key));
    if (links(answers.lookup)) countLink(counts, answers, key, fate);
    fates |= Fate.asked | fate;
  }
  if (fates & Fate.asked) counts.asked++;
  if (fates & Fate.matched) counts.matched++;
  // The other fates are rare.
  if (fates > Fate.asked + Fate.matched) for (const name of FATES.slice(2)) if (fates & Fate[name]) counts[name]++;
}

function countLink(counts: Counts, answers: Answers, key: number, fate: number): void {
  const confidence = answers.rows.score(answers.bestRow(key));
  counts.bands[BANDS.findIndex((least) => confidence >= least)]++;
  if (fate & Fate.matched) counts.doubt += Math.round(10_000 * (1 - confidence));
}

function fateOf(answers: Answers, key: number): number {
  const { rows } = answers;
  const { minScore } = answers.lookup.search;
  const row = answers.bestRow(key);
  if (!rows.found(row)) return rows.unreadable(row) ? Fate.unreadable : 0;
  if (!answers.qualifies(row) && links(answers.lookup)) {
    return rows.tied(row) && 2 * rows.score(row) >= minScore ? Fate.split : 0;
  }
  if (!answers.qualifies(row)) return rows.score(row) + JUST_SHORT >= minScore ? Fate.justShort : 0;
  const tie = rows.tied(row) ? Fate.ties : 0;
  if (answers.rowOf(key, 0) === NO_MATCH) return tie;
  return Fate.matched | tie | (answers.hasMargin && answers.marginOf(key, row) < THIN_MARGIN ? Fate.thin : 0);
}

function textOf({ bytes, spans }: PackedKeys, key: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset).toString('utf8', spans[2 * key], spans[2 * key + 1]);
}
