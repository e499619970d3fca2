import { isUtf8 } from 'node:buffer';
import { MappedDictionary } from '../../dictionary/dictionary.js';
import { openReader } from '../../dictionary/open.js';
import { KeyPacker, type PackedKeys } from '../../dictionary/packed-keys.js';
import { checkEdits, type Reader } from '../../dictionary/reader.js';
import { Rows } from '../../dictionary/rows.js';
import { isPlain, respell } from '../keys.js';
import { note, type Tally } from '../position.js';
import { asBuffer } from '../text/bytes.js';
import type { Score, Step } from './plan.js';

/** How many records are looked up at once: enough to hide the memory's latency, and few enough to stay in cache. */
export const BATCH_ROWS = 256;

/** How many of a chunk's missed keys are kept, for working out why they missed. */
const KEPT_MISSES = 40;

/** One step of a plan, in the thread that runs it. */
export class Lookup {
  readonly reader: Reader;
  #score = newScore();
  readonly #step: Step;
  readonly #trim: boolean;
  readonly #shared: boolean;
  readonly #has: (key: string) => boolean;
  readonly #packer = new KeyPacker();

  /** `shared` says that other lookups will run before this one's answers have been used. */
  constructor(step: Step, trim: boolean, shared: boolean) {
    this.reader = openReader(step.handle, { keys: 'auto', values: 'auto' });
    this.#step = step;
    this.#trim = trim;
    this.#shared = shared;
    const dictionary = new MappedDictionary(this.reader);
    this.#has = (key) => dictionary.has(key);
  }

  /**
   * The answers for a batch of keys, which come from `lines`. A key that is not found as written is tried without its
   * stray spaces and in the other Unicode form.
   */
  find(keys: PackedKeys, lines: ArrayLike<number>, tally: Tally): Rows {
    const { match, maxEdits } = this.#step;
    // An exact lookup costs less than examining its key, and a search far more.
    let rows = match === 'exact' ? this.reader.lookUp(keys) : undefined;
    const doubtful: number[] = [];
    const { bytes, spans, count } = keys;
    for (let row = 0; row < count; row++) {
      if (rows?.found(row) || spans[2 * row] > spans[2 * row + 1]) continue;
      if (!isPlain(bytes, spans[2 * row], spans[2 * row + 1])) doubtful.push(row);
    }
    const asked = doubtful.length > 0 ? this.#respell(keys, doubtful, lines, tally) : keys;
    if (rows === undefined || doubtful.length > 0) rows = this.reader.lookUp(asked, match, checkEdits(maxEdits));
    this.#count(asked, rows);
    return this.#shared ? new Rows(rows.detach()) : rows;
  }

  /** The score since the last call. `present` is how many of the records had the field. */
  takeScore(present: number): Score {
    const score = { ...this.#score, present };
    this.#score = newScore();
    return score;
  }

  #respell(keys: PackedKeys, doubtful: number[], lines: ArrayLike<number>, tally: Tally): PackedKeys {
    const bytes = asBuffer(keys.bytes);
    const written = (row: number) => bytes.subarray(keys.spans[2 * row], keys.spans[2 * row + 1]);
    const spellings = new Map<number, string>();
    for (const row of doubtful) {
      const text = bytes.toString('utf8', keys.spans[2 * row], keys.spans[2 * row + 1]);
      const spelling = respell(text, this.#trim, this.#has);
      if (spelling === text || !isUtf8(written(row))) continue;
      spellings.set(row, spelling);
      note(tally, 'respelled', lines[row]);
    }
    if (spellings.size === 0) return keys;
    this.#packer.clear();
    for (let row = 0; row < keys.count; row++) {
      const key = spellings.get(row) ?? written(row);
      this.#packer.add(key.length === 0 ? undefined : key);
    }
    return this.#packer;
  }

  #count({ bytes, spans, count }: PackedKeys, rows: Rows): void {
    const score = this.#score;
    for (let row = 0; row < count; row++) {
      if (spans[2 * row] > spans[2 * row + 1]) continue;
      score.asked++;
      if (rows.found(row)) {
        score.matched++;
      } else if (score.misses.length < KEPT_MISSES) {
        score.misses.push(asBuffer(bytes).toString('utf8', spans[2 * row], spans[2 * row + 1]));
      }
    }
  }
}

/** The score of no rows. */
export function newScore(): Score {
  return { matched: 0, present: 0, asked: 0, misses: [] };
}
