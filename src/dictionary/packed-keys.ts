import { isUint8Array } from 'node:util/types';
import { wrongType } from '../arguments.js';
import { ByteWriter } from '../values/byte-writer.js';
import type { Key } from './types.js';

/** Keys as spans of one array, which is how they cross into the addon, or into another thread, all at once. */
export interface PackedKeys {
  readonly bytes: Uint8Array;
  /** A start and an end for each key. One that runs backwards stands for no key, and is a miss. */
  readonly spans: Uint32Array;
  readonly count: number;
}

/** Joining pays from this many keys on, and for keys up to this long. */
const MANY_KEYS = 12;
const LONG_KEY = 1024;

/** Checks that `key` is a string or bytes. */
export function checkKey(name: string, key: unknown): Key {
  if (typeof key === 'string' || isUint8Array(key)) return key;
  throw wrongType(name, 'a string or a Uint8Array', key);
}

/** Packs keys into memory that it reuses. */
export class KeyPacker implements PackedKeys {
  spans = new Uint32Array(512);
  count = 0;
  readonly #out = new ByteWriter(1 << 14);

  get bytes(): Uint8Array {
    return this.#out.bytes;
  }

  clear(): void {
    this.count = 0;
    this.#out.clear();
  }

  /** Adds a key for an exact lookup. `undefined` is a miss, and so is a string with half a surrogate pair. */
  add(key: Key | undefined): void {
    const out = this.#out;
    const start = out.length;
    if (typeof key === 'string' ? !out.writeText(key) : key === undefined) {
      this.#addSpan(1, 0);
      return;
    }
    if (typeof key === 'object') out.writeBytes(key);
    this.#addSpan(start, out.length);
  }

  /** Adds keys that are not yet checked. Errors count them from `first`. */
  addAll(keys: readonly Key[], first: number): void {
    if (keys.length >= MANY_KEYS && this.#addAllAscii(keys)) return;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      this.add(typeof key === 'string' ? key : checkKey(`keys[${first + i}]`, key));
    }
  }

  /** Adds a query for a search, in which half a surrogate pair counts as a character that no text has. */
  addQuery(query: Key | undefined): void {
    this.add(typeof query === 'string' && !query.isWellFormed() ? spellIllFormed(query, () => [0xff]) : query);
  }

  /** A copy of what is packed, whose two buffers can be transferred. */
  detach(): PackedKeys & { bytes: Uint8Array<ArrayBuffer>; spans: Uint32Array<ArrayBuffer> } {
    return {
      bytes: new Uint8Array(this.#out.written()),
      spans: this.spans.slice(0, 2 * this.count),
      count: this.count,
    };
  }

  /** The engine joins and copies strings faster than a loop over their characters. Adds all of them, or none. */
  #addAllAscii(keys: readonly Key[]): boolean {
    // A loop that does nothing else lets the cache misses on the strings overlap.
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      if (typeof key !== 'string' || key.length > LONG_KEY) return false;
    }
    let at = this.#out.length;
    if (!this.#out.writeAscii(keys.join(''))) return false;
    for (let i = 0; i < keys.length; i++) {
      const start = at;
      at += keys[i].length;
      this.#addSpan(start, at);
    }
    return true;
  }

  #addSpan(start: number, end: number): void {
    if (2 * this.count === this.spans.length) {
      const spans = new Uint32Array(2 * this.spans.length);
      spans.set(this.spans);
      this.spans = spans;
    }
    this.spans[2 * this.count] = start;
    this.spans[2 * this.count + 1] = end;
    this.count++;
  }
}

/** The bytes of a listing's bound. Half a surrogate pair sorts where its code point would, and starts no text. */
export function boundBytes(bound: Key): Uint8Array {
  if (typeof bound !== 'string') return new Uint8Array(bound);
  return spellIllFormed(bound, (unit) => [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]);
}

function spellIllFormed(text: string, spell: (unit: number) => number[]): Uint8Array {
  const pieces = text.split(/(\p{Surrogate})/u);
  return Buffer.concat(
    pieces.map((piece, i) => (i % 2 ? Buffer.from(spell(piece.charCodeAt(0))) : Buffer.from(piece))),
  );
}
