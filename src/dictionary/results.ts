import { addon } from '../addon.js';
import { show } from '../arguments.js';
import { LookasideError, messageOf } from '../errors.js';
import { textIn, ValueDecoder } from '../values/decoder.js';
import type { Shapes } from '../values/encoder.js';
import { Tag } from '../values/tags.js';
import { type KeyShape, splitKey } from './key-parts.js';
import { LARGE_VALUE_BYTES, LargeValues } from './large-values.js';
import type { Rows } from './rows.js';
import type { Key } from './types.js';

/** The most rows that `addon.materialise` takes at once. */
export const ROWS_AT_ONCE = 256;

/** How bytes come back. `'auto'`, which only our own tools use, is a string where they are UTF-8. */
export type Reading = 'string' | 'bytes' | 'auto';

/** Makes an entry, a match or a mention from a row. The key of a range is still to be read with `readRange`. */
export type RowMaker<T> = (key: Key | Key[], value: unknown, rows: Rows, row: number) => T;

/** Turns one dictionary's rows into JavaScript values. */
export class Results {
  /** By shard: the shapes of its objects as JSON, and the decoder made from them. */
  readonly #shapes: string[] = [];
  readonly #decoders: ValueDecoder[] = [];

  constructor(
    readonly path: string,
    readonly keys: Reading,
    /** `'promised'` for a format that says of each value whether it is text. */
    readonly texts: Reading | 'promised',
    readonly loadShapes: (part: number) => string,
    readonly shape: KeyShape,
  ) {}

  /** The value of each row; `undefined` for a miss. */
  values(rows: Rows): unknown[] {
    if (rows.count <= ROWS_AT_ONCE) {
      const items = this.#materialise(rows, 0, rows.count, false);
      return items.length === rows.count ? items : items.slice(0, rows.count);
    }
    const values = new Array<unknown>(rows.count);
    for (let first = 0; first < rows.count; first += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, rows.count - first);
      const items = this.#materialise(rows, first, count, false);
      for (let i = 0; i < count; i++) values[first + i] = items[i];
    }
    return values;
  }

  /** What `make` makes of each of the first `total` rows. A miss has the empty key and the value `undefined`. */
  map<T>(rows: Rows, make: RowMaker<T>, total = rows.count): T[] {
    const made: T[] = [];
    for (let first = 0; first < total; first += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, total - first);
      const items = this.some(rows, first, count, true);
      for (let i = 0; i < count; i++) made.push(make(items[count + i] as Key | Key[], items[i], rows, first + i));
    }
    return made;
  }

  /** An array that starts with the values of `count` rows, at most `ROWS_AT_ONCE`, and then perhaps their keys. */
  some(rows: Rows, first: number, count: number, withKeys: boolean): unknown[] {
    const items = this.#materialise(rows, first, count, withKeys);
    const parts = this.shape.keyParts + (this.shape.ranges ? 1 : 0);
    for (let i = 0; withKeys && i < count; i++) {
      const key = this.#key(items[count + i], rows, first + i);
      items[count + i] = parts === 1 ? key : splitKey(key, parts);
    }
    return items;
  }

  /** Reads all that decoding these rows needs of the dictionary, which may then be closed. */
  loadShapesOf(rows: Rows): void {
    for (let row = 0; row < rows.count; row++) this.shapesOf(rows.part(row));
  }

  /** What decodes the values of one shard. */
  decoder(part: number): ValueDecoder {
    this.#decoders[part] ??= new ValueDecoder(JSON.parse(this.shapesOf(part)) as Shapes);
    return this.#decoders[part];
  }

  /** The addon makes the short strings, and the fields of flat objects. This finishes the values in its array. */
  #materialise(rows: Rows, first: number, count: number, withKeys: boolean): unknown[] {
    try {
      const items = addon.materialise(rows.source, first, count, withKeys);
      const wantsStrings = this.texts !== 'bytes';
      let large: LargeValues | undefined;
      let field = withKeys ? 2 * count : count;
      for (let i = 0; i < count; i++) {
        const row = first + i;
        const tag = rows.tag(row);
        const item = items[i];
        if (tag === Tag.Text && item !== undefined && wantsStrings) continue;
        if (typeof item === 'number') {
          items[i] = this.decoder(rows.part(row)).assemble(rows.bytes, rows.valueStart(row), items, field, item);
          field += item;
        } else if (rows.valueEnd(row) - rows.valueStart(row) >= LARGE_VALUE_BYTES && tag !== Tag.Missing) {
          large ??= new LargeValues(this.path, rows, this.#decode.bind(this, rows));
          items[i] = large.make(row);
        } else if (tag !== Tag.True && tag !== Tag.Missing) {
          items[i] = this.#decode(rows, row);
        }
      }
      return items;
    } catch (error) {
      throw error instanceof LookasideError && error.code !== 'CORRUPT' ? error : damaged(this.path, 'a value', error);
    }
  }

  #decode(rows: Rows, row: number): unknown {
    const tag = rows.tag(row);
    const start = rows.valueStart(row);
    const end = rows.valueEnd(row);
    if (tag !== Tag.Text) return this.decoder(rows.part(row)).decode(tag, rows.bytes, start, end);
    return (this.texts === 'bytes' ? undefined : textIn(rows.bytes, start, end)) ?? this.#textAsBytes(rows, row);
  }

  /** The shapes of one shard's objects, as JSON. */
  shapesOf(part: number): string {
    this.#shapes[part] ??= this.loadShapes(part) || '[]';
    return this.#shapes[part];
  }

  #key(text: unknown, rows: Rows, row: number): Key {
    if (typeof text === 'string' && this.keys !== 'bytes') return text;
    const bytes = rows.bytes.slice(rows.keyStart(row), rows.valueStart(row));
    if (this.keys === 'string') throw this.#notText('key', bytes);
    return bytes;
  }

  #textAsBytes(rows: Rows, row: number): Uint8Array {
    const bytes = rows.bytes.slice(rows.valueStart(row), rows.valueEnd(row));
    if (this.texts === 'promised') throw new Error('its text is not UTF-8');
    if (this.texts === 'string') throw this.#notText('value', bytes);
    return bytes;
  }

  #notText(what: 'key' | 'value', bytes: Uint8Array): LookasideError {
    return new LookasideError(
      'UNSUPPORTED',
      `${this.path} holds a ${what} that is not UTF-8, ${show(bytes)}. Open it with { ${what}s: 'bytes' }.`,
    );
  }
}

/** The error for `what` in the file at `path`, which could not be decoded. */
export function damaged(path: string, what: string, cause: unknown): LookasideError {
  const message = `${path} is damaged: ${what} cannot be decoded (${messageOf(cause)}). Build it again, or restore a good copy.`;
  return new LookasideError('CORRUPT', message, { cause });
}
