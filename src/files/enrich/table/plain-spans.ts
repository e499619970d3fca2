import { CR, LF, QUOTE } from '../../read/text/bytes.js';

/** Tells which spans of some bytes need no quotes in CSV, when they are asked about front to back. */
export class PlainSpans {
  readonly #bytes: Buffer;
  /** The bytes that make a cell need quotes, and where each was last found; the length once there is no other. */
  readonly #specials: number[];
  readonly #found = [-1, -1, -1, -1];
  #nearest = -1;
  #start = 0;

  constructor(bytes: Buffer, delimiter: number) {
    this.#bytes = bytes;
    this.#specials = [delimiter, QUOTE, LF, CR];
  }

  /**
   * Whether a span holds no delimiter, quote or line end. One search runs far ahead at the speed of `memchr`, and so
   * answers for many spans. A span that lies before the last one asked about is not known to be plain.
   */
  has(start: number, end: number): boolean {
    if (start < this.#start) return false;
    this.#start = start;
    if (this.#nearest < start) this.#search(start);
    return this.#nearest >= end;
  }

  #search(start: number): void {
    const found = this.#found;
    for (let index = 0; index < found.length; index++) {
      if (found[index] >= start) continue;
      const at = this.#bytes.indexOf(this.#specials[index], start);
      found[index] = at < 0 ? this.#bytes.length : at;
    }
    this.#nearest = Math.min(found[0], found[1], found[2], found[3]);
  }
}
