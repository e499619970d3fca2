import { isUtf8 } from 'node:buffer';

/** ASCII up to this length is cut from a window of text, which one call into Node.js makes for many strings. */
const SHORT_TEXT = 64;
/** Small, because a string that was cut from a window may keep it alive. */
const WINDOW_BYTES = 512;

/** The one item in `bytes`, with which it shares no memory. Throws a plain error if they are damaged. */
export function unpackPlain(bytes: Uint8Array): unknown {
  return new PlainReader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length).read(0, bytes.length);
}

/** Reads the MessagePack that other programs make from JSON. Its protected methods are what our own differs in. */
export class PlainReader {
  protected readonly bytes: Buffer;
  readonly #limit: number;
  #at = 0;
  #end = 0;
  #window = '';
  #windowStart = 0;

  /** All that it will read lies before `limit`. */
  constructor(bytes: Buffer, limit: number) {
    this.bytes = bytes;
    this.#limit = limit;
  }

  /** The one item from `start` up to `end`. */
  read(start: number, end: number): unknown {
    this.#at = start;
    this.#end = end;
    const item = this.item();
    if (this.#at !== end) throw new Error('bytes follow its end');
    return item;
  }

  /** The next item. */
  item(): unknown {
    const { bytes } = this;
    const length = this.#textLength();
    if (length >= 0) return this.#text(length);
    const type = bytes[this.skip(1)];
    if (type < 0x40) return type;
    if (type < 0x80) return this.upperFixedInteger(type);
    if (type < 0x90) return this.#map(type - 0x80);
    if (type < 0xa0) return this.#array(type - 0x90);
    if (type >= 0xe0) return type - 0x100;
    switch (type) {
      case 0xc0:
        return null;
      case 0xc2:
      case 0xc3:
        return type === 0xc3;
      case 0xca:
        return bytes.readFloatBE(this.skip(4));
      case 0xcb:
        return bytes.readDoubleBE(this.skip(8));
      case 0xcc:
      case 0xcd:
      case 0xce:
        return this.unsigned(1 << (type - 0xcc));
      case 0xcf:
        return this.wideInteger(bytes.readBigUInt64BE(this.skip(8)));
      case 0xd0:
      case 0xd1:
      case 0xd2:
        return this.#signed(1 << (type - 0xd0));
      case 0xd3:
        return this.wideInteger(bytes.readBigInt64BE(this.skip(8)));
      case 0xdc:
      case 0xdd:
        return this.#array(this.unsigned(2 << (type - 0xdc)));
      case 0xde:
      case 0xdf:
        return this.#map(this.unsigned(2 << (type - 0xde)));
      default:
        return this.other(type);
    }
  }

  /** The types from 0x40 to 0x7f. */
  protected upperFixedInteger(type: number): unknown {
    return type;
  }

  /** As a number if that is exact. */
  protected wideInteger(integer: bigint): number | bigint {
    const number = Number(integer);
    return Number.isSafeInteger(number) ? number : integer;
  }

  /** keyvi stores whatever bytes it is given as a string. Those that are not UTF-8 come back as bytes. */
  protected notText(bytes: Uint8Array): Uint8Array {
    return new Uint8Array(bytes);
  }

  protected other(type: number): unknown {
    throw new Error(`it holds the MessagePack type 0x${type.toString(16)}, which JSON never makes`);
  }

  /** If the next item is text, moves to its bytes and returns how many they are. Otherwise returns -1. */
  #textLength(): number {
    const type = this.bytes[this.skip(1)];
    if (type >= 0xa0 && type < 0xc0) return type - 0xa0;
    if (type >= 0xd9 && type <= 0xdb) return this.unsigned(1 << (type - 0xd9));
    this.#at--;
    return -1;
  }

  /** Moves past `count` bytes, and returns where they start. */
  protected skip(count: number): number {
    if (count > this.#end - this.#at) throw new Error('it ends too soon');
    this.#at += count;
    return this.#at - count;
  }

  protected unsigned(width: number): number {
    const { bytes } = this;
    const at = this.skip(width);
    if (width === 1) return bytes[at];
    const two = (bytes[at] << 8) | bytes[at + 1];
    return width === 2 ? two : two * 0x10000 + ((bytes[at + 2] << 8) | bytes[at + 3]);
  }

  #signed(width: number): number {
    const spare = 32 - 8 * width;
    return (this.unsigned(width) << spare) >> spare;
  }

  #text(length: number): string | Uint8Array {
    const { bytes } = this;
    const start = this.skip(length);
    const end = start + length;
    if (length <= SHORT_TEXT) {
      let bits = 0;
      for (let at = start; at < end; at++) bits |= bytes[at];
      if (bits < 0x80) return this.#ascii(start, end);
    }
    const text = bytes.toString(undefined, start, end);
    if (!text.includes('\ufffd')) return text;
    const source = bytes.subarray(start, end);
    return isUtf8(source) ? text : this.notText(source);
  }

  #ascii(start: number, end: number): string {
    if (start < this.#windowStart || end > this.#windowStart + this.#window.length) {
      this.#windowStart = start;
      this.#window = this.bytes.toString('latin1', start, Math.min(start + WINDOW_BYTES, this.#limit));
    }
    return this.#window.slice(start - this.#windowStart, end - this.#windowStart);
  }

  #array(length: number): unknown[] {
    // A damaged length must not decide how much is allocated.
    const items = new Array<unknown>(Math.min(length, 1024));
    for (let i = 0; i < length; i++) items[i] = this.item();
    return items;
  }

  #map(size: number): object {
    const object: Record<string, unknown> = {};
    for (let i = 0; i < size; i++) {
      const name = this.item();
      if (typeof name !== 'string') throw new Error("a field's name is not text");
      const value = this.item();
      if (name !== '__proto__') object[name] = value;
      else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
    }
    return object;
  }
}
