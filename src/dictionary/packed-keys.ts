import { ByteWriter } from '../values/byte-writer.js';
import { queryBytes } from './ill-formed.js';
import { endPart, joinKey, type KeyShape, putUsualParts } from './key-parts.js';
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

/** Packs keys into memory that it reuses. */
export class KeyPacker implements PackedKeys {
  spans = new Uint32Array(512);
  count = 0;
  readonly #out = new ByteWriter(1 << 14);
  /** Where the key that `addPart` is adding starts; -1 between keys. */
  #partsStart = -1;

  get bytes(): Uint8Array {
    return this.#out.bytes;
  }

  clear(): void {
    this.count = 0;
    this.#partsStart = -1;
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

  /** Adds the next part of a key, which lies in `bytes`. */
  addPart(bytes: Uint8Array, start: number, end: number, isLast: boolean): void {
    const out = this.#out;
    const at = out.length;
    if (this.#partsStart < 0) this.#partsStart = at;
    out.writeBytes(bytes, start, end);
    if (!isLast) {
      endPart(out, at);
      return;
    }
    this.#addSpan(this.#partsStart, out.length);
    this.#partsStart = -1;
  }

  /** Adds keys for a dictionary of this shape, which are not yet checked. Errors count them from `first`. */
  addAll(keys: readonly unknown[], first: number, shape: KeyShape): void {
    const { keyParts } = shape;
    if (keyParts === 1 && keys.length >= MANY_KEYS && this.#addAllAscii(keys as string[])) return;
    const out = this.#out;
    if (keyParts > 1) out.reserve(roomForParts(keys));
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const end = putUsualParts(out.bytes, out.length, key, keyParts);
      if (end >= 0) {
        this.#addSpan(out.length, end);
        out.length = end;
      } else {
        this.add(typeof key === 'string' && keyParts === 1 ? key : joinKey(`keys[${first + i}]`, key, shape));
      }
    }
  }

  /** Adds a query for a search, in which half a surrogate pair counts as a character that no text has. */
  addQuery(query: Key | undefined): void {
    this.add(typeof query === 'string' && !query.isWellFormed() ? queryBytes(query) : query);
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

/** Enough bytes for the keys whose parts are short strings. A loop that does nothing else overlaps the cache misses. */
function roomForParts(keys: readonly unknown[]): number {
  let units = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (!Array.isArray(key)) continue;
    for (let j = 0; j < key.length; j++) {
      const part: unknown = key[j];
      if (typeof part === 'string' && part.length <= LONG_KEY) units += part.length + 1;
    }
  }
  return 3 * units;
}
