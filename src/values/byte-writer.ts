/** Up to this length a loop in JavaScript beats a call into Node.js. */
const SHORT_TEXT = 32;
const SHORT_BYTES = 128;

/** A buffer that is written front to back, and grows as needed. */
export class ByteWriter {
  /** Replaced when it grows, so do not keep it across a write. */
  bytes: Buffer;
  /** A view of `bytes`, replaced with it. */
  view: DataView;
  /** How many bytes are written. Set it to take some back. */
  length = 0;
  readonly #usualCapacity: number;
  #source: Uint8Array | undefined;
  #sourceView: DataView;

  constructor(capacity: number) {
    this.#usualCapacity = capacity;
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = this.#sourceView = new DataView(this.bytes.buffer);
  }

  /** The bytes written so far, not copied. */
  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Starts again, and gives up the room that an unusually large content took. */
  clear(): void {
    this.length = 0;
    this.#source = undefined;
    if (this.bytes.length > 4 * this.#usualCapacity) this.#resize(this.#usualCapacity);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.#resize(Math.max(this.length + count, 2 * this.bytes.length));
  }

  /** Leaves `count` bytes to be filled in later, and returns where they start. */
  skip(count: number): number {
    this.reserve(count);
    this.length += count;
    return this.length - count;
  }

  writeByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  /** Appends `text` as UTF-8. If it holds half a surrogate pair, appends nothing and returns false. */
  writeText(text: string): boolean {
    const count = text.length;
    this.reserve(count < 1 << 16 ? 3 * count : Buffer.byteLength(text));
    const end = count <= SHORT_TEXT ? putShortText(this.bytes, this.length, text) : -1;
    if (end >= 0) {
      this.length = end;
      return true;
    }
    if (!text.isWellFormed()) return false;
    this.length += this.bytes.write(text, this.length);
    return true;
  }

  /** Appends `text` if it is all ASCII, and returns whether it was. */
  writeAscii(text: string): boolean {
    // With room for one more character of any length, a text that is not ASCII cannot come out at its own length.
    this.reserve(text.length + 4);
    const ascii = this.bytes.write(text, this.length, text.length + 4) === text.length;
    if (ascii) this.length += text.length;
    return ascii;
  }

  /** Appends the bytes of `source` from `start` up to `end`. */
  writeBytes(source: Uint8Array, start = 0, end = source.length): void {
    const count = end - start;
    const at = this.skip(count);
    if (count === source.length) {
      this.bytes.set(source, at);
    } else if (count > SHORT_BYTES) {
      this.bytes.set(source.subarray(start, end), at);
    } else if (count < 4) {
      for (let i = 0; i < count; i++) this.bytes[at + i] = source[start + i];
    } else {
      // A subarray costs more than this whole copy. Spans mostly come from one chunk, so its view is kept.
      if (source !== this.#source) {
        this.#source = source;
        this.#sourceView = new DataView(source.buffer, source.byteOffset, source.length);
      }
      const from = this.#sourceView;
      const to = this.view;
      for (let i = 0; i < count - 4; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
      to.setInt32(at + count - 4, from.getInt32(end - 4, true), true);
    }
  }

  #resize(capacity: number): void {
    const bytes = Buffer.allocUnsafeSlow(capacity);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

/**
 * Writes `text` as UTF-8 from `start` on, where there must be room, and returns its end. Gives up with -1 at a
 * surrogate, or at a character below `least`.
 */
export function putShortText(bytes: Uint8Array, start: number, text: string, least = 0): number {
  let at = start;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80 && unit >= least) {
      bytes[at++] = unit;
      continue;
    }
    if (unit < least || (unit & 0xf800) === 0xd800) return -1;
    if (unit < 0x800) {
      bytes[at++] = 0xc0 | (unit >> 6);
    } else {
      bytes[at++] = 0xe0 | (unit >> 12);
      bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (unit & 0x3f);
  }
  return at;
}
