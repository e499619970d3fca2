import type { Key } from '../../dictionary/types.js';
import { ValueDecoder } from '../../values/decoder.js';
import type { Shapes } from '../../values/encoder.js';
import { Tag } from '../../values/tags.js';
import type { Pair } from '../pairs.js';
import { unescaped } from './order.js';
import { BYTES_KEY, HEAD_BYTES, NumberTag, type ShapeBook } from './pair-writer.js';

/** Whole records, as `PairWriter` lays them out. A record is named by where it starts. */
export class Block {
  /** A plain array, so that bytes inside values do not come back as `Buffer`s. */
  readonly bytes: Uint8Array;
  readonly buffer: Buffer;
  readonly view: DataView;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    this.bytes = new Uint8Array(buffer, byteOffset, length);
    this.buffer = Buffer.from(buffer, byteOffset, length);
    this.view = new DataView(buffer, byteOffset, length);
  }

  payload(record: number): number {
    return record + HEAD_BYTES + this.view.getUint32(record, true);
  }

  after(record: number): number {
    return this.payload(record) + this.view.getUint32(record + 4, true);
  }

  /** Whether `record` has the key of the record `otherRecord` in `other`. */
  sameKey(record: number, other: Block, otherRecord: number): boolean {
    const mine = this.bytes;
    const theirs = other.bytes;
    for (let i = HEAD_BYTES; mine[record + i] === theirs[otherRecord + i]; i++) if (mine[record + i] === 0) return true;
    return false;
  }

  key(record: number): Key {
    const { bytes } = this;
    const start = record + HEAD_BYTES;
    let end = start;
    while (bytes[end] > 1) end++;
    const isText = bytes[this.payload(record)] < BYTES_KEY;
    if (isText && bytes[end] === 0) return this.text(start, end);
    const plain = unescaped(bytes, start, bytes.indexOf(0, end));
    return isText ? Buffer.from(plain).toString() : plain;
  }

  text(start: number, end: number): string {
    return this.buffer.toString(undefined, start, end);
  }
}

/** Turns records back into pairs, each only when it is asked for. */
export class PairReader {
  readonly #book: ShapeBook;
  readonly #decoders = new WeakMap<Shapes, ValueDecoder>();
  readonly #shapeless = new ValueDecoder([]);

  /** `book` may go on growing. */
  constructor(book: ShapeBook) {
    this.#book = book;
  }

  *pairs(records: Uint8Array): Generator<Pair, void> {
    const block = new Block(records);
    let key: Key = '';
    for (let record = 0, last = -1; record < records.length; last = record, record = block.after(record)) {
      // A group shares one key, which saves making it, and lets later stages compare by identity.
      const isText = records[block.payload(record)] < BYTES_KEY;
      if (last < 0 || isText !== (typeof key === 'string') || !block.sameKey(record, block, last)) {
        key = block.key(record);
      }
      yield [key, this.value(block, record)];
    }
  }

  value(block: Block, record: number): unknown {
    const { bytes, view } = block;
    const start = block.payload(record) + 1;
    const tag = bytes[start - 1] & ~BYTES_KEY;
    if (tag === NumberTag.Int32) return view.getInt32(start, true);
    if (tag === NumberTag.Double) return view.getFloat64(start, true);
    const end = block.after(record);
    if (tag === Tag.Text) return block.text(start, end);
    if (tag !== Tag.MessagePack) return this.#shapeless.decode(tag, bytes, start, end);
    return this.#decoder(view.getUint32(end - 4, true)).decode(tag, bytes, start, end - 4);
  }

  #decoder(thread: number): ValueDecoder {
    const shapes = this.#book.get(thread) ?? [];
    let decoder = this.#decoders.get(shapes);
    if (decoder === undefined) {
      decoder = new ValueDecoder(shapes);
      this.#decoders.set(shapes, decoder);
    }
    return decoder;
  }
}
