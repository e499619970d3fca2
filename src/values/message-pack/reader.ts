import { PlainReader } from './plain-reader.js';
import { ObjectMaker, SHORT_SHAPES } from './shapes.js';

/** Reads what writer.ts writes: the MessagePack of JSON, and shapes, bigints, bytes, dates and `undefined`. */
export class ShapedReader extends PlainReader {
  readonly #objects: ObjectMaker;

  constructor(bytes: Buffer, end: number, objects: ObjectMaker) {
    super(bytes, end);
    this.#objects = objects;
  }

  protected override upperFixedInteger(): unknown {
    const shape = ObjectMaker.shapeAt(this.bytes, this.skip(0) - 1);
    if (shape >= SHORT_SHAPES) this.skip(1);
    return this.#objects.read(shape, this);
  }

  protected override wideInteger(integer: bigint): bigint {
    return integer;
  }

  protected override notText(): never {
    throw new Error('its text is not UTF-8');
  }

  protected override other(type: number): unknown {
    if (type >= 0xc4 && type <= 0xc6) {
      const length = this.unsigned(1 << (type - 0xc4));
      const start = this.skip(length);
      return new Uint8Array(this.bytes.subarray(start, start + length));
    }
    if (type === 0xd4 && this.unsigned(2) === 0) return undefined;
    if (type === 0xd6 && this.unsigned(1) === 0xff) return dateOf(0, this.unsigned(4));
    if (type === 0xd7 && this.unsigned(1) === 0xff) {
      const high = this.unsigned(4);
      return dateOf(high >>> 2, (high & 3) * 2 ** 32 + this.unsigned(4));
    }
    if (type === 0xc7 && this.unsigned(2) === 0x0cff) {
      return dateOf(this.unsigned(4), Number(this.bytes.readBigInt64BE(this.skip(8))));
    }
    return super.other(type);
  }
}

function dateOf(nanoseconds: number, seconds: number): Date {
  return new Date(seconds * 1000 + nanoseconds / 1e6);
}
