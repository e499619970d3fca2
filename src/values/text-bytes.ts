import { isUtf8 } from 'node:buffer';
import type { ByteWriter } from './byte-writer.js';

/** Up to this many bytes, a loop beats a call into Node.js. */
const LOOP_BYTES = 256;

const ONES = 0x01010101;
const TOP_BITS = 0x80808080 | 0;
const QUOTES = 0x22222222;
const SPACES = 0x20202020;

/** Bytes that hold spans of UTF-8. It checks and copies those several bytes at a time, and makes no strings of them. */
export class TextBytes {
  readonly bytes: Buffer;
  readonly view: DataView;

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** A span of UTF-8 as a string. */
  text(start: number, end: number): string {
    return this.bytes.toString(undefined, start, end);
  }

  /** Whether a span is all ASCII. */
  isAscii(start: number, end: number): boolean {
    const { bytes, view } = this;
    let bits = 0;
    if (end - start < 4) {
      for (let at = start; at < end; at++) bits |= bytes[at];
    } else {
      for (let at = start; at < end - 4; at += 4) bits |= view.getInt32(at, true);
      bits |= view.getInt32(end - 4, true);
    }
    return (bits & TOP_BITS) === 0;
  }

  /** Whether a span is UTF-8. */
  isUtf8(start: number, end: number): boolean {
    if (end - start > LOOP_BYTES) return isUtf8(this.bytes.subarray(start, end));
    return this.isAscii(start, end) || spellsCharacters(this.bytes, start, end);
  }

  /** Whether an offset into UTF-8 is not inside a character. */
  isBoundary(at: number): boolean {
    return at === this.bytes.length || (this.bytes[at] & 0xc0) !== 0x80;
  }

  /** Whether a span has the same bytes as all of `other`. */
  equals(start: number, end: number, other: TextBytes): boolean {
    const count = end - start;
    if (count !== other.bytes.length) return false;
    if (count < 4) {
      for (let i = 0; i < count; i++) if (this.bytes[start + i] !== other.bytes[i]) return false;
      return true;
    }
    const { view } = this;
    for (let i = 0; i < count - 4; i += 4)
      if (view.getInt32(start + i, true) !== other.view.getInt32(i, true)) return false;
    return view.getInt32(end - 4, true) === other.view.getInt32(count - 4, true);
  }

  /** Appends a span of UTF-8 to `out`. */
  copy(start: number, end: number, out: ByteWriter): void {
    const count = end - start;
    const at = out.skip(count);
    const from = this.view;
    const to = out.view;
    if (count < 4) {
      for (let i = 0; i < count; i++) out.bytes[at + i] = this.bytes[start + i];
    } else if (count < 8) {
      to.setInt32(at, from.getInt32(start, true), true);
      to.setInt32(at + count - 4, from.getInt32(end - 4, true), true);
    } else if (count > LOOP_BYTES) {
      out.bytes.set(this.bytes.subarray(start, end), at);
    } else {
      // Only a NaN can lose bits on its way through a double, and no eight bytes of UTF-8 spell one.
      for (let i = 0; i < count - 8; i += 8) to.setFloat64(at + i, from.getFloat64(start + i, true), true);
      to.setFloat64(at + count - 8, from.getFloat64(end - 8, true), true);
    }
  }

  /** Appends a span unless it holds a control character, a quote or the ASCII byte `special`, and says whether it did. */
  copyIfPlain(start: number, end: number, special: number, out: ByteWriter): boolean {
    const count = end - start;
    out.reserve(count);
    const at = out.length;
    const from = this.view;
    const to = out.view;
    const specials = Math.imul(special, ONES);
    let marks = 0;
    if (count < 4) {
      for (let i = 0; i < count; i++) {
        out.bytes[at + i] = this.bytes[start + i];
        marks |= markOdd(Math.imul(this.bytes[start + i], ONES), specials);
      }
    } else {
      for (let i = 0; i < count; i += 4) {
        // The last word overlaps the one before it.
        const offset = Math.min(i, count - 4);
        const word = from.getInt32(start + offset, true);
        to.setInt32(at + offset, word, true);
        marks |= markOdd(word, specials);
      }
    }
    if (marks === 0) out.length += count;
    return marks === 0;
  }
}

/** Not 0 if any byte of `word` is a control character, a quote, or the one that `specials` has four times over. */
function markOdd(word: number, specials: number): number {
  // A byte borrows where it is below a space, or where the exclusive or made it zero. No byte beyond ASCII counts.
  return ((word - SPACES) | ((word ^ QUOTES) - ONES) | ((word ^ specials) - ONES)) & ~word & TOP_BITS;
}

/** Rules out long forms, surrogates and whatever lies beyond U+10FFFF. */
function spellsCharacters(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; ) {
    const lead = bytes[at++];
    if (lead < 0x80) continue;
    const next = at + (lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3);
    if (lead < 0xc2 || lead > 0xf4 || next > end) return false;
    if (bytes[at] < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return false;
    if (bytes[at] > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return false;
    while (++at < next) if ((bytes[at] & 0xc0) !== 0x80) return false;
  }
  return true;
}
