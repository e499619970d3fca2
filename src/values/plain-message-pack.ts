/**
 * Reads the MessagePack that other programs make from JSON. msgpackr cannot be made to: it renames a field called
 * `__proto__`, and without its native part it drops a string's leading U+FEFF.
 */
import { isUtf8 } from 'node:buffer';

/** Up to this length a loop in JavaScript beats a call into Node.js. */
const SHORT_TEXT = 12;

/** As a number if that is exact. */
function narrowInteger(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}

/** The one item in `bytes`, with which it shares no memory. Throws a plain error if they are damaged. */
export function unpackPlain(bytes: Uint8Array): unknown {
  const reader = new ItemReader(bytes);
  const item = reader.item();
  if (!reader.done) throw new Error('bytes follow its end');
  return item;
}

class ItemReader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get done(): boolean {
    return this.#at === this.#bytes.length;
  }

  item(): unknown {
    const bytes = this.#bytes;
    const type = bytes[this.#skip(1)];
    if (type < 0x80) return type;
    if (type < 0x90) return this.#map(type - 0x80);
    if (type < 0xa0) return this.#array(type - 0x90);
    if (type < 0xc0) return this.#text(type - 0xa0);
    if (type >= 0xe0) return type - 0x100;
    switch (type) {
      case 0xc0:
        return null;
      case 0xc2:
      case 0xc3:
        return type === 0xc3;
      case 0xca:
        return bytes.readFloatBE(this.#skip(4));
      case 0xcb:
        return bytes.readDoubleBE(this.#skip(8));
      case 0xcc:
      case 0xcd:
      case 0xce:
        return this.#unsigned(1 << (type - 0xcc));
      case 0xcf:
        return narrowInteger(bytes.readBigUInt64BE(this.#skip(8)));
      case 0xd0:
      case 0xd1:
      case 0xd2:
        return this.#signed(1 << (type - 0xd0));
      case 0xd3:
        return narrowInteger(bytes.readBigInt64BE(this.#skip(8)));
      case 0xd9:
      case 0xda:
      case 0xdb:
        return this.#text(this.#unsigned(1 << (type - 0xd9)));
      case 0xdc:
      case 0xdd:
        return this.#array(this.#unsigned(2 << (type - 0xdc)));
      case 0xde:
      case 0xdf:
        return this.#map(this.#unsigned(2 << (type - 0xde)));
      default:
        throw new Error(`it holds the MessagePack type 0x${type.toString(16)}, which JSON never makes`);
    }
  }

  /** Moves past `count` bytes, and returns where they start. */
  #skip(count: number): number {
    if (count > this.#bytes.length - this.#at) throw new Error('it ends too soon');
    this.#at += count;
    return this.#at - count;
  }

  #unsigned(width: number): number {
    return this.#bytes.readUIntBE(this.#skip(width), width);
  }

  #signed(width: number): number {
    return this.#bytes.readIntBE(this.#skip(width), width);
  }

  /** keyvi stores whatever bytes it is given as a string. Those that are not UTF-8 come back as bytes. */
  #text(length: number): string | Uint8Array {
    const bytes = this.#bytes;
    const start = this.#skip(length);
    if (length <= SHORT_TEXT) {
      let ascii = '';
      for (let at = start; at < this.#at && bytes[at] < 0x80; at++) ascii += String.fromCharCode(bytes[at]);
      if (ascii.length === length) return ascii;
    }
    const text = bytes.toString('utf8', start, this.#at);
    if (!text.includes('\ufffd')) return text;
    const source = bytes.subarray(start, this.#at);
    return isUtf8(source) ? text : new Uint8Array(source);
  }

  #array(length: number): unknown[] {
    const items: unknown[] = [];
    while (items.length < length) items.push(this.item());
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
