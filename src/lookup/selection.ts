import type { Answers } from './answers.js';

/** The output for a batch, in order: each record once, unless `keep` leaves it out or `limit` repeats it. */
export interface Selection {
  /** Which record comes out at each place. */
  readonly records: Uint32Array;
  /** Which copy of it that is, from 0. */
  readonly copies: Uint32Array;
}

/** Every record once. Nearly all batches share the start of this one. */
let everyRecord: Selection = { records: new Uint32Array(0), copies: new Uint32Array(0) };

/** Selects among the first `count` records. `answers` has one member for each lookup. */
export function select(answers: readonly Answers[], count: number): Selection {
  const deciding = answers.filter(({ lookup }) => lookup.keep !== 'all' || lookup.limit > 1);
  if (deciding.length === 0) {
    if (everyRecord.records.length < count) {
      everyRecord = { records: new Uint32Array(count).map((_, record) => record), copies: new Uint32Array(count) };
    }
    return sliceSelection(everyRecord, 0, count);
  }
  const records: number[] = [];
  const copies: number[] = [];
  for (let record = 0; record < count; record++) {
    for (let copy = 0, end = copiesOf(deciding, record); copy < end; copy++) {
      records.push(record);
      copies.push(copy);
    }
  }
  return { records: new Uint32Array(records), copies: new Uint32Array(copies) };
}

/** The places from `start` up to `end`, not copied. */
export function sliceSelection({ records, copies }: Selection, start: number, end: number): Selection {
  return { records: records.subarray(start, end), copies: copies.subarray(start, end) };
}

/** How many times a record comes out. */
export function copiesOf(answers: readonly Pick<Answers, 'lookup' | 'matchesOf'>[], record: number): number {
  let copies = 1;
  for (const each of answers) {
    const matches = each.matchesOf(record);
    if (each.lookup.keep === (matches > 0 ? 'missed' : 'matched')) return 0;
    copies = Math.max(copies, matches);
  }
  return copies;
}
