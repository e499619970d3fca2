import { alpDecode } from 'hyparquet/src/alp.js';
import { addon } from '../../../addon.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { asBuffer } from '../text/bytes.js';
import { Encoding, readerOf } from './pages.js';
import type { Leaf } from './schema.js';

/** The values of a page or of a dictionary, as the PLAIN encoding has them, except that a boolean takes a whole byte. */
export class PlainValues {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** The most bytes that a value has, and where they have no fixed width, whether all are UTF-8. */
  readonly longest: number;
  readonly allUtf8: boolean = false;
  readonly #width: number;
  /** Where they have no fixed width: each one's `offset`, and one more. */
  readonly offsets: Uint32Array | undefined;

  /** Decodes `count` values, and throws unless they are all there. */
  constructor(
    leaf: Leaf,
    encoding: number,
    encoded: Buffer,
    readonly count: number,
  ) {
    this.bytes = count === 0 ? encoded : toPlain(leaf, encoding, encoded, count);
    this.view = readerOf(this.bytes).view;
    this.longest = this.#width = leaf.width;
    if (count * (leaf.width || 4) > this.bytes.length) throw new Error('a page has fewer values than it says');
    if (leaf.width > 0) return;
    this.offsets = new Uint32Array(count + 1);
    ({ longest: this.longest, allUtf8: this.allUtf8 } = addon.findOffsets(this.bytes, this.offsets));
  }

  /** Where a value starts, with its length if it has no fixed width. It ends where the next starts. */
  offset(index: number): number {
    return this.offsets === undefined ? index * this.#width : this.offsets[index];
  }

  /** Where a value's own bytes start. */
  start(index: number): number {
    return this.offsets === undefined ? index * this.#width : this.offsets[index] + 4;
  }

  /** A value's own bytes, not copied. */
  bytesAt(index: number): Buffer {
    return this.bytes.subarray(this.start(index), this.offset(index + 1));
  }
}

function toPlain({ element: { type }, width }: Leaf, encoding: number, encoded: Buffer, count: number): Buffer {
  if (type === 'BOOLEAN') return toBooleans(encoding, encoded, count);
  if (encoding === Encoding.Plain) return encoded;
  if (encoding === Encoding.Alp && type) {
    return asBuffer(new Uint8Array((alpDecode(readerOf(encoded), count, type) as Float64Array).buffer));
  }
  const plain = new ByteWriter(0);
  addon.decodeToPlain(encoding, encoded, width, count, plain);
  return plain.written();
}

function toBooleans(encoding: number, encoded: Buffer, count: number): Buffer {
  const booleans = Buffer.alloc(count);
  if (encoding === Encoding.Rle) addon.decodeRuns(encoded.subarray(4), 1, 2, booleans);
  else if (encoding !== Encoding.Plain || count > 8 * encoded.length) throw new Error('a page has no booleans');
  else for (let at = 0; at < count; at++) booleans[at] = (encoded[at >>> 3] >>> (at & 7)) & 1;
  return booleans;
}
