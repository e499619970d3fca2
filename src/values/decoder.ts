import { isAscii, isUtf8 } from 'node:buffer';
import { decodeKeyviFloats, decodeKeyviInteger, decodeKeyviJson } from './keyvi.js';
import { ShapedReader } from './message-pack/reader.js';
import { ObjectMaker, type Shapes } from './message-pack/shapes.js';
import { parseTagged } from './tagged-json.js';
import { Tag } from './tags.js';

/** Making a view costs more than decoding a small value, and values mostly come from one array. */
const buffers = new WeakMap<Uint8Array, Buffer>();

/** Decodes the values of one file. Damaged bytes make it throw plain errors, for the caller to explain. */
export class ValueDecoder {
  readonly objects: ObjectMaker;

  constructor(shapes: Shapes) {
    this.objects = new ObjectMaker(shapes);
  }

  /**
   * The value in `bytes` from `start` up to `end`; it shares no memory with them. Pass a plain `Uint8Array`: from a
   * `Buffer`, bytes would come back as a view of it.
   */
  decode(tag: number, bytes: Uint8Array, start: number, end: number): unknown {
    switch (tag) {
      case Tag.True:
        return true;
      case Tag.Text:
        return textOf(bytes, start, end);
      case Tag.Bytes:
        return bytes.slice(start, end);
      case Tag.MessagePack:
        return new ShapedReader(bufferOf(bytes), end, this.objects).read(start, end);
      case Tag.TaggedJson:
        return parseTagged(textOf(bytes, start, end));
      case Tag.List:
        return this.#decodeList(bytes, start, end);
      case Tag.Floats:
        return new Float32Array(bytes.slice(start, end).buffer);
      case Tag.KeyviInteger:
        return decodeKeyviInteger(bytes, start, end);
      case Tag.KeyviJson:
        return decodeKeyviJson(bytes, start, end);
      case Tag.KeyviFloats:
        return decodeKeyviFloats(bytes, start, end);
      default:
        throw new Error(`its type is ${tag}, which is unknown`);
    }
  }

  /**
   * A flat object whose `count` fields the addon has made already, from `items[at]` on. Its MessagePack starts at
   * `bytes[start]`, with the number of its shape.
   */
  assemble(bytes: Uint8Array, start: number, items: readonly unknown[], at: number, count: number): unknown {
    return this.objects.assemble(ObjectMaker.shapeAt(bytes, start), items, at, count);
  }

  #decodeList(bytes: Uint8Array, start: number, end: number): unknown[] {
    const items: unknown[] = [];
    const reader = new ShapedReader(bufferOf(bytes), end, this.objects);
    for (let at = start; at < end; ) {
      let head = 0;
      for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
        byte = bytes[at++];
        head += (byte & 0x7f) * scale;
      }
      const next = at + Math.floor(head / 16);
      if (!(next <= end) || head % 16 === Tag.List) throw new Error('an item does not fit its list');
      items.push(head % 16 === Tag.MessagePack ? reader.read(at, next) : this.decode(head % 16, bytes, at, next));
      at = next;
    }
    return items;
  }
}

function bufferOf(bytes: Uint8Array): Buffer {
  let buffer = buffers.get(bytes);
  if (buffer === undefined) {
    buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    buffers.set(bytes, buffer);
  }
  return buffer;
}

/** The text in `bytes` from `start` up to `end`, or `undefined` if they are not UTF-8. */
export function textIn(bytes: Uint8Array, start: number, end: number): string | undefined {
  const buffer = bufferOf(bytes);
  // Latin-1 is a plain copy, and so several times as fast.
  if (end - start > 1024 && isAscii(bytes.subarray(start, end))) return buffer.toString('latin1', start, end);
  const text = buffer.toString(undefined, start, end);
  return text.includes('\ufffd') && !isUtf8(bytes.subarray(start, end)) ? undefined : text;
}

function textOf(bytes: Uint8Array, start: number, end: number): string {
  const text = textIn(bytes, start, end);
  if (text === undefined) throw new Error('its text is not UTF-8');
  return text;
}
