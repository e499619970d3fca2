import type { CheckedLookup } from '../../lookup/check.js';
import type { BatchKeys } from '../../lookup/keys.js';
import { ByteWriter } from '../../values/byte-writer.js';
import { isPlainPlace, type Notation, type OnDoubt, spellPlace, writeUsualPlace } from '../../values/notation.js';
import { note, type Tally } from '../read/position.js';
import { asBuffer } from '../read/text/bytes.js';

/** Spells the points of one lookup, which are the last parts of its keys, as the addon reads them. */
export class PointSpeller {
  readonly #notation: Notation;
  readonly #hasParts: boolean;
  readonly #out = new ByteWriter(1 << 14);

  /** Nothing, unless the lookup's points are numbers or dates. */
  static of({ notation, on }: CheckedLookup): PointSpeller | undefined {
    return notation && new PointSpeller(notation, on.length > 1);
  }

  private constructor(notation: Notation, hasParts: boolean) {
    this.#notation = notation;
    this.#hasParts = hasParts;
  }

  /** The keys of a batch whose records are on `lines`. Mostly they are plain, and are not even copied. */
  spell(keys: BatchKeys, lines: ArrayLike<number>, tally: Tally): BatchKeys {
    const { count, lists } = keys;
    let first = 0;
    while (first < count && this.#oddPointOf(keys, first) < 0) first++;
    if (first === count) return keys;

    const bytes = asBuffer(keys.bytes);
    const spans = keys.spans.slice(0, 2 * count);
    const out = this.#out;
    let record = 0;
    const onDoubt: OnDoubt = (doubt) => note(tally, doubt, lines[record]);
    out.clear();
    for (let key = 0; key < count; record++) {
      for (const next = key + (lists?.get(record) ?? 1); key < next; key++) {
        const start = spans[2 * key];
        const end = spans[2 * key + 1];
        if (start > end) continue;
        const point = this.#oddPointOf(keys, key);
        spans[2 * key] = out.length;
        out.writeBytes(bytes, start, point < 0 ? end : point);
        const before = out.length;
        if (point >= 0 && !writeUsualPlace(out, bytes, point, end, this.#notation)) {
          out.length = before;
          out.writeText(spellPlace(bytes.toString(undefined, point, end), this.#notation, onDoubt));
        }
        spans[2 * key + 1] = out.length;
      }
    }
    return { bytes: out.bytes, spans, count, lists };
  }

  /** Where a key's point starts, or -1 if it is plain. A zero byte ends each of the leading parts. */
  #oddPointOf({ bytes, spans }: BatchKeys, key: number): number {
    const start = spans[2 * key];
    const end = spans[2 * key + 1];
    let point = this.#hasParts ? end : start;
    while (point > start && bytes[point - 1] !== 0) point--;
    return isPlainPlace(bytes, point, end, this.#notation) ? -1 : point;
  }
}
