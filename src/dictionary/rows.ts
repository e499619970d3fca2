import { type RowsResult, sharedRows } from '../addon.js';
import { Tag } from '../values/tags.js';

const HEAD_WORDS = 2;
const ROW_WORDS = 8;
/** `kFullScore` of native/search/name_scorer.h. */
const FULL_SCORE = 10_000;
/** `kNoScore` of native/search/link/record_comparer.h. */
const NO_SCORE = 0xffff;

/** A query's results as the addon wrote them (native/columns/rows.h), before any has become a JavaScript value. */
export class Rows {
  static readonly #shared = new Rows(sharedRows);

  /** What the offsets below point into. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly #words: Uint32Array;
  readonly #doubles: Float64Array;

  constructor(buffer: ArrayBuffer) {
    this.bytes = new Uint8Array(buffer);
    this.#words = new Uint32Array(buffer, 0, buffer.byteLength >>> 2);
    this.#doubles = new Float64Array(buffer, 0, buffer.byteLength >>> 3);
  }

  /** The rows that an addon call gave. They may last only until this thread's next query. */
  static of(result: RowsResult | null): Rows {
    return result ? new Rows(result) : Rows.#shared;
  }

  /** The argument by which the addon finds these rows again. */
  get source(): Uint8Array | undefined {
    return this === Rows.#shared ? undefined : this.bytes;
  }

  /** A buffer of their own, to be kept or sent to another thread, and read there with `new Rows(buffer)`. */
  detach(): ArrayBuffer {
    return this === Rows.#shared ? sharedRows.slice(0, this.#words[1]) : this.bytes.buffer;
  }

  get count(): number {
    return this.#words[0];
  }

  /** How many of `bytes` are in use. Rows with one large value point at the same ones. */
  get length(): number {
    return this.#words[1];
  }

  /** Where the row's key starts. It ends where the value starts, and is empty for an exact lookup. */
  keyStart(row: number): number {
    return this.#word(row, 0);
  }

  valueStart(row: number): number {
    return this.#word(row, 1);
  }

  valueEnd(row: number): number {
    return this.#word(row, 2);
  }

  tag(row: number): number {
    return this.#word(row, 3) & 0xff;
  }

  found(row: number): boolean {
    return this.tag(row) !== Tag.Missing;
  }

  /** Whether the row is a miss because its point could not be read. */
  unreadable(row: number): boolean {
    return !this.found(row) && this.valueEnd(row) > this.valueStart(row);
  }

  distance(row: number): number {
    return (this.#word(row, 3) >>> 8) & 0x7f;
  }

  /** Whether only key order sets the first of a key's rows apart from another entry. */
  tied(row: number): boolean {
    return (this.#word(row, 3) & 0x8000) !== 0;
  }

  /** The rows that are misses or ties, in order. */
  notable(): number[] {
    const words = this.#words;
    const notable: number[] = [];
    for (let row = 0, count = words[0]; row < count; row++) {
      const word = words[HEAD_WORDS + row * ROW_WORDS + 3];
      if ((word & 0xff) === 0xff || (word & 0x8000) !== 0) notable.push(row);
    }
    return notable;
  }

  /** The shard that the row came from. */
  part(row: number): number {
    return this.#word(row, 3) >>> 16;
  }

  weight(row: number): number {
    const weight = this.#doubles[(HEAD_WORDS + row * ROW_WORDS + 4) >>> 1];
    // As an integer, the engine can keep it inside a match instead of allocating a number.
    return weight <= 0x7fffffff ? weight | 0 : weight;
  }

  /** Of a similar key, or the confidence of a link; from 0 to 1. */
  score(row: number): number {
    return this.#word(row, 6) / FULL_SCORE;
  }

  /** Of a link whose key has so many `parts`: the score of each, or `null` where either side is empty. */
  partScores(row: number, parts: number): (number | null)[] {
    const scores: (number | null)[] = [];
    for (let at = this.#word(row, 7); scores.length < parts; at += 2) {
      const score = this.bytes[at] | (this.bytes[at + 1] << 8);
      scores.push(score === NO_SCORE ? null : score / FULL_SCORE);
    }
    return scores;
  }

  mentionStart(row: number): number {
    return this.#word(row, 6);
  }

  mentionEnd(row: number): number {
    return this.#word(row, 7);
  }

  #word(row: number, index: number): number {
    return this.#words[HEAD_WORDS + row * ROW_WORDS + index];
  }
}
