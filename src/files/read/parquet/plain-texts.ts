/** Texts as Parquet's plain encoding has them: each after its length, in four bytes. */
import type { Statistics } from 'hyparquet';
import { TextBytes } from '../../../values/text-bytes.js';

/** A dictionary pays if it has at most this share of the texts. Readers hold it whole, so it has a limit too. */
const MOST_DISTINCT = 1 / 4;
const MAX_DISTINCT = 1 << 16;

/** Some texts, one after another. */
export interface PlainTexts {
  source: TextBytes;
  /** Where each one's length lies, and where the next's would. */
  heads: ArrayLike<number>;
}

/** Finds the first `count` texts of `bytes`. Throws unless they are all there, and UTF-8. */
export function readPlainTexts(bytes: Uint8Array, count: number): PlainTexts {
  if (!(4 * count <= bytes.length)) throw new Error('the page is too short');
  const source = new TextBytes(bytes);
  const heads = new Int32Array(count + 1);
  for (let place = 0, at = 0; place < count; place++) {
    const end = at + 4 + source.view.getUint32(at, true);
    if (end > bytes.length || !source.isUtf8(at + 4, end)) throw new Error('it is no text');
    heads[place + 1] = at = end;
  }
  return { source, heads };
}

/** If a dictionary pays: the first of each distinct text, and for every text the place of its equal among those. */
export function distinctTexts(texts: PlainTexts): { firsts: number[]; places: Int32Array } | undefined {
  const count = texts.heads.length - 1;
  const most = Math.min(count * MOST_DISTINCT, MAX_DISTINCT);
  const bits = 33 - Math.clz32(most);
  // Open addressing. A slot holds a place plus one.
  const slots = new Int32Array(2 << bits);
  const firsts: number[] = [];
  const places = new Int32Array(count);
  for (let text = 0; text < count; text++) {
    let slot = hashOf(texts, text) >>> (31 - bits);
    while (slots[slot] > 0 && compare(texts, firsts[slots[slot] - 1], text) !== 0) slot = (slot + 1) % slots.length;
    slots[slot] ||= firsts.push(text);
    if (firsts.length > most) return undefined;
    places[text] = slots[slot] - 1;
  }
  return count > 0 ? { firsts, places } : undefined;
}

/** The least and the greatest text, of all or of the `chosen`. */
export function boundsOf(texts: PlainTexts, chosen?: number[]): Statistics {
  const { source, heads } = texts;
  const count = chosen?.length ?? heads.length - 1;
  let least = 0;
  let greatest = 0;
  for (let at = 0; at < count; at++) {
    const text = chosen ? chosen[at] : at;
    if (compare(texts, text, least) < 0) least = text;
    else if (compare(texts, text, greatest) > 0) greatest = text;
  }
  const stringOf = (text: number) => source.text(heads[text] + 4, heads[text + 1]);
  return count === 0 ? {} : { min_value: stringOf(least), max_value: stringOf(greatest) };
}

/** It takes in the length too, so there are always four bytes to read. */
function hashOf({ source: { view }, heads }: PlainTexts, text: number): number {
  const last = heads[text + 1] - 4;
  let hash = 0;
  for (let at = heads[text]; at < last + 4; at += 4) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(Math.min(at, last), true), 0x9e3779b1);
  }
  return hash;
}

function compare({ source: { bytes }, heads }: PlainTexts, a: number, b: number): number {
  let atA = heads[a] + 4;
  let atB = heads[b] + 4;
  const endA = heads[a + 1];
  const endB = heads[b + 1];
  for (; atA < endA && atB < endB; atA++, atB++) if (bytes[atA] !== bytes[atB]) return bytes[atA] - bytes[atB];
  return endA - atA - (endB - atB);
}
