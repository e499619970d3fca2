import { isFloat32Array, isUint8Array } from 'node:util/types';
import { type Options, Packr, RESET_BUFFER_MODE, REUSE_BUFFER_MODE } from 'msgpackr';
import { LookasideError } from '../errors.js';
import type { ByteWriter } from './byte-writer.js';
import { survey } from './survey.js';
import { stringifyTagged } from './tagged-json.js';
import { MAX_VALUE_BYTES, Tag } from './tags.js';

/** The field names of each kind of object, which are stored once instead of in every value. */
export type Shapes = string[][];

/** Every thread that reads objects parses the shapes, so objects that are used as maps must not swell them. */
const MAX_SHAPES = 4096;
const MAX_SHAPE_CHARS = 1 << 19;

/** Encodes the values of one file. Equal values with their fields in the same order get equal bytes. */
export class ValueEncoder {
  #shapeCount = 0;
  #shapeChars = 0;
  #outOfShapes = false;
  readonly #structures: Shapes = [];
  readonly #packr = new Packr({
    structures: this.#structures,
    maxSharedStructures: MAX_SHAPES + 1,
    shouldShareStructure: (names: string[]) => this.#admit(names),
    useToJSON: false,
  } as Options);

  /** The shapes so far. A decoder needs these, or any later ones. */
  get shapes(): Shapes {
    return this.#structures.slice(0, this.#shapeCount);
  }

  /** How many shapes there are, for telling cheaply whether a decoder's are still enough. */
  get shapeCount(): number {
    return this.#shapeCount;
  }

  /** Appends `value` to `out` and returns its tag. An error's message is a clause, to be put after the row. */
  encode(value: unknown, out: ByteWriter): Tag {
    if (value === true) return Tag.True;
    const start = out.length;
    const tag = typeof value === 'string' && out.writeText(value) ? Tag.Text : this.#encodeOther(value, out);
    if (out.length - start > MAX_VALUE_BYTES) throw tooLarge();
    return tag;
  }

  #encodeOther(value: unknown, out: ByteWriter): Tag {
    if (value === undefined) throw new LookasideError('BAD_INPUT', 'the value is undefined. Use null, or a bare key.');
    if (ArrayBuffer.isView(value) && (isUint8Array(value) || isFloat32Array(value))) {
      if (value.byteLength > MAX_VALUE_BYTES) throw tooLarge();
      out.writeBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      return isUint8Array(value) ? Tag.Bytes : Tag.Floats;
    }
    const packable = survey(value);
    try {
      if (packable && this.#pack(value, out)) return Tag.MessagePack;
      out.writeText(stringifyTagged(value));
      return Tag.TaggedJson;
    } catch (error) {
      throw error instanceof RangeError ? tooLarge() : error;
    }
  }

  #pack(value: unknown, out: ByteWriter): boolean {
    this.#outOfShapes = false;
    const packed = this.#packr.pack(value, REUSE_BUFFER_MODE | RESET_BUFFER_MODE) as Buffer & Span;
    // msgpackr has then numbered the shape by what it packed before, and identical repeats would not look it.
    if (this.#outOfShapes) return false;
    out.writeBytes(packed, packed.start, packed.end);
    return true;
  }

  #admit(names: string[]): boolean {
    const chars = names.reduce((sum, name) => sum + name.length + 3, 0);
    this.#outOfShapes ||= this.#shapeCount === MAX_SHAPES || this.#shapeChars + chars > MAX_SHAPE_CHARS;
    if (this.#outOfShapes) return false;
    this.#shapeCount++;
    this.#shapeChars += chars;
    return true;
  }
}

interface Span {
  start: number;
  end: number;
}

/** The error for a value above the limit. */
export function tooLarge(): LookasideError {
  return new LookasideError('LIMIT', 'the value takes more than 256 MiB. Store it elsewhere, and its address here.');
}
