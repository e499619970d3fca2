import type { Answers } from './answers.js';

/** The output for a batch, in order: each record once, unless `keep` leaves it out or `limit` repeats it. */
export class Copies {
  readonly length: number;
  /** A record and its copy's number for each place. Absent where every record comes out once. */
  readonly #pairs: number[] | undefined;

  /** `answers` has one member for each lookup. */
  constructor(answers: readonly Answers[], records: number) {
    const deciding = answers.filter(({ lookup }) => lookup.keep !== 'all' || lookup.limit > 1);
    this.length = records;
    if (deciding.length === 0) return;
    this.#pairs = [];
    for (let record = 0; record < records; record++) {
      for (let copy = 0, count = copiesOf(deciding, record); copy < count; copy++) this.#pairs.push(record, copy);
    }
    this.length = this.#pairs.length / 2;
  }

  /** Which record of the batch comes out at `place`. */
  record(place: number): number {
    return this.#pairs === undefined ? place : this.#pairs[2 * place];
  }

  /** Which copy of it that is, from 0. */
  copy(place: number): number {
    return this.#pairs === undefined ? 0 : this.#pairs[2 * place + 1];
  }
}

function copiesOf(answers: readonly Answers[], record: number): number {
  let copies = 1;
  for (const each of answers) {
    const matches = each.matchesOf(record);
    if (each.lookup.keep === (matches > 0 ? 'missed' : 'matched')) return 0;
    copies = Math.max(copies, matches);
  }
  return copies;
}
