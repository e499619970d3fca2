import { threadId } from 'node:worker_threads';
import { appendKey, checkKeyLength } from '../../build/key-writer.js';
import type { Key } from '../../dictionary/types.js';
import { ByteWriter } from '../../values/byte-writer.js';
import { type Shapes, ValueEncoder } from '../../values/encoder.js';
import { Tag } from '../../values/tags.js';
import { checkDefined } from '../pairs.js';
import { terminate, writeOrder } from './order.js';

/** The two lengths that start a record. */
export const HEAD_BYTES = 8;
/** Set in a record's tag if its key was given as bytes. */
export const BYTES_KEY = 0x80;
/** Beyond the tags of a dictionary's values. Numbers are what jobs shuffle most, and these are the quickest to read back. */
export const NumberTag = { Int32: 0x10, Double: 0x11 } as const;

/** The shapes that a job's objects were packed with, by the thread that packed them. */
export type ShapeBook = Map<number, Shapes>;

/** How many bytes of records are worth a call to the sorter, or a write to a file. */
export const BLOCK_BYTES = 1 << 20;

/**
 * Writes pairs as the sorter's records, with keys and orders as in order.ts:
 *
 *     u32 sort key length | u32 payload length | key, order | u8 tag, value, and for MessagePack a u32 thread
 *
 * An error's message is a clause, to be put after the row.
 */
export class PairWriter {
  readonly out = new ByteWriter(BLOCK_BYTES + (1 << 16));
  readonly encoder = new ValueEncoder();

  get full(): boolean {
    return this.out.length >= BLOCK_BYTES;
  }

  /** The shapes of what has been written so far. */
  get book(): ShapeBook {
    return new Map([[threadId, this.encoder.shapes]]);
  }

  /** `order` counts only if `ordered`, since an `orderBy` that gives `undefined` is a mistake. */
  add(key: Key, value: unknown, ordered = false, order?: unknown): void {
    const { out } = this;
    const start = out.skip(HEAD_BYTES) + HEAD_BYTES;
    writeKey(key, out);
    terminate(out, start);
    if (ordered) writeOrder(order, out);
    const payload = out.skip(1);
    const tag = this.#writeValue(value);
    out.bytes[payload] = typeof key === 'string' ? tag : tag | BYTES_KEY;
    out.view.setUint32(start - HEAD_BYTES, payload - start, true);
    out.view.setUint32(start - HEAD_BYTES + 4, out.length - payload, true);
  }

  #writeValue(value: unknown): number {
    const { out } = this;
    if (typeof value === 'number') {
      const small = (value | 0) === value && !Object.is(value, -0);
      const at = out.skip(small ? 4 : 8);
      if (small) out.view.setInt32(at, value, true);
      else out.view.setFloat64(at, value, true);
      return small ? NumberTag.Int32 : NumberTag.Double;
    }
    const tag = this.encoder.encode(checkDefined(value), out);
    if (tag === Tag.MessagePack) {
      const at = out.skip(4);
      out.view.setUint32(at, threadId, true);
    }
    return tag;
  }
}

/** Checks that `key` could be a dictionary's, and appends its bytes. */
export function writeKey(key: Key, out: ByteWriter): void {
  checkKeyLength(appendKey(key, out));
}
