import { isUtf8 } from 'node:buffer';
import { Unpackr } from 'msgpackr';
import type { Shapes } from './encoder.js';
import { decodeKeyviFloats, decodeKeyviInteger, decodeKeyviJson } from './keyvi.js';
import { parseTagged } from './tagged-json.js';
import { Tag } from './tags.js';

/** Makes an object from the values of its fields, which start at `items[at]`. */
type Assembler = (items: readonly unknown[], at: number) => unknown;

/** Decodes the values of one file. Damaged bytes make it throw plain errors, for the caller to explain. */
export class ValueDecoder {
  readonly #shapes: Shapes;
  readonly #unpackr: Unpackr;
  readonly #assemblers: Assembler[] = [];

  constructor(shapes: Shapes) {
    this.#shapes = shapes;
    // From the 33rd on, a shape's number takes two bytes. msgpackr marks that itself only on shapes that it loads.
    const structures = shapes.map((names, index) =>
      Object.assign([...names], { isShared: true }, index >= 32 && { highByte: (index - 32) >> 5 }),
    );
    this.#unpackr = new Unpackr({ structures, copyBuffers: true, structuredClone: false });
  }

  /**
   * The value in `bytes` from `start` up to `end`; it shares no memory with them. Pass a plain `Uint8Array`: from a
   * `Buffer`, bytes inside the value would come back as `Buffer`s.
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
        return this.#unpackr.unpack(bytes, { start, end });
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
    const first = bytes[start] - 0x40;
    const shape = first < 32 ? first : first + (bytes[start + 1] << 5);
    if (this.#shapes[shape]?.length !== count) throw new Error('its fields do not fit its shape');
    this.#assemblers[shape] ??= makeAssembler(this.#shapes[shape]);
    return this.#assemblers[shape](items, at);
  }

  #decodeList(bytes: Uint8Array, start: number, end: number): unknown[] {
    const items: unknown[] = [];
    for (let at = start; at < end; ) {
      let head = 0;
      for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
        byte = bytes[at++];
        head += (byte & 0x7f) * scale;
      }
      const next = at + Math.floor(head / 16);
      if (!(next <= end) || head % 16 === Tag.List) throw new Error('an item does not fit its list');
      items.push(this.decode(head % 16, bytes, at, next));
      at = next;
    }
    return items;
  }
}

function textOf(bytes: Uint8Array, start: number, end: number): string {
  const view = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start);
  const text = view.toString();
  if (text.includes('\ufffd') && !isUtf8(view)) throw new Error('its text is not UTF-8');
  return text;
}

/** An object literal is allocated whole, with its final layout; adding fields by name is several times slower. */
function makeAssembler(names: readonly string[]): Assembler {
  const literal = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(String(name)));
  try {
    const fields = names.map((name, index) => `${literal(name)}: items[at + ${index}]`);
    return new Function('items', 'at', `return { ${fields.join(', ')} };`) as Assembler;
  } catch {
    // The host forbids making code from strings.
    return (items, at) => Object.fromEntries(names.map((name, index) => [name, items[at + index]]));
  }
}
