import { isFloat32Array, isUint8Array } from 'node:util/types';
import { LookasideError } from '../errors.js';
import { ByteWriter } from './byte-writer.js';
import { ShapeNumbers, type Shapes } from './message-pack/shapes.js';
import { writeMessagePack, writeShape } from './message-pack/writer.js';
import { checkStorable, hasPackableNames } from './storable.js';
import { stringifyTagged } from './tagged-json.js';
import { MAX_VALUE_BYTES, Tag } from './tags.js';

export type { Shapes };

/** Encodes the values of one file. Equal values with their fields in the same order get equal bytes. */
export class ValueEncoder {
  readonly #numbers = new ShapeNumbers();

  /** The shapes so far. A decoder needs these, or any later ones. */
  get shapes(): Shapes {
    return this.#numbers.shapes.slice();
  }

  /** How many shapes there are, for telling cheaply whether a decoder's are still enough. */
  get shapeCount(): number {
    return this.#numbers.shapes.length;
  }

  /** Appends `value` to `out` and returns its tag. An error's message is a clause, to be put after the row. */
  encode(value: unknown, out: ByteWriter): Tag {
    if (value === true) return Tag.True;
    const start = out.length;
    const tag = typeof value === 'string' && out.writeText(value) ? Tag.Text : this.#encodeOther(value, out);
    if (out.length - start > MAX_VALUE_BYTES) throw tooLarge();
    return tag;
  }

  /** The bytes that start an object with the names of `model`, if MessagePack can hold one. */
  shapeOf(model: object): Uint8Array | undefined {
    const shape = hasPackableNames(model) ? this.#numbers.numberOf(Object.keys(model)) : undefined;
    if (shape === undefined) return undefined;
    const out = new ByteWriter(2);
    writeShape(shape, out);
    return out.written();
  }

  /** Appends `value` as MessagePack, if that can hold it. */
  packField(value: unknown, out: ByteWriter): boolean {
    return checkStorable(value) === Tag.MessagePack && writeMessagePack(value, out, this.#numbers);
  }

  #encodeOther(value: unknown, out: ByteWriter): Tag {
    if (value === undefined) throw new LookasideError('BAD_INPUT', 'the value is undefined. Use null, or a bare key.');
    if (ArrayBuffer.isView(value) && (isUint8Array(value) || isFloat32Array(value))) {
      if (value.byteLength > MAX_VALUE_BYTES) throw tooLarge();
      out.writeBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      return isUint8Array(value) ? Tag.Bytes : Tag.Floats;
    }
    const preferred = checkStorable(value);
    const start = out.length;
    try {
      if (preferred === Tag.MessagePack && writeMessagePack(value, out, this.#numbers)) return preferred;
      out.length = start;
      out.writeText(stringifyTagged(value));
      return Tag.TaggedJson;
    } catch (error) {
      throw error instanceof RangeError ? tooLarge() : error;
    }
  }
}

function tooLarge(): LookasideError {
  return new LookasideError('LIMIT', 'the value takes more than 256 MiB. Store it elsewhere, and its address here.');
}
