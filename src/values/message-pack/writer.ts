/** Writes a value as the MessagePack of docs/format.md. Each thing has one spelling, which is kept for good. */
import type { ByteWriter } from '../byte-writer.js';
import { FIRST_SHAPE, SHORT_SHAPES, type ShapeNumbers } from './shapes.js';

/**
 * Appends a value that `checkStorable` found fit for it. Returns false, with some of it written, if one of its objects has
 * a new shape and there is no room for that, or if a getter has changed its mind since.
 */
export function writeMessagePack(value: unknown, out: ByteWriter, shapes: ShapeNumbers): boolean {
  // Enough for any one thing but a string or bytes, so that the rest need not ask.
  out.reserve(16);
  if (typeof value === 'string') return writeString(value, out);
  if (typeof value === 'number') {
    writeNumber(value, out);
  } else if (value === null || typeof value === 'boolean') {
    out.bytes[out.length++] = value === null ? 0xc0 : value ? 0xc3 : 0xc2;
  } else if (typeof value === 'object') {
    return writeObject(value, out, shapes);
  } else if (typeof value === 'bigint') {
    out.view.setBigInt64(writeType(0xd3, 8, out), value);
  } else {
    // An extension of type 0, with one zero byte.
    writeUnsigned(0xd4, 2, 0, out);
    return value === undefined;
  }
  return true;
}

/** Appends the number of a shape, for which there must be room. */
export function writeShape(shape: number, out: ByteWriter): void {
  if (shape < SHORT_SHAPES) out.bytes[out.length++] = FIRST_SHAPE + shape;
  else writeUnsigned(FIRST_SHAPE + SHORT_SHAPES + (shape % SHORT_SHAPES), 1, (shape - SHORT_SHAPES) >> 5, out);
}

function writeObject(value: object, out: ByteWriter, shapes: ShapeNumbers): boolean {
  if (Array.isArray(value)) {
    const { length } = value;
    if (length < 16) out.bytes[out.length++] = 0x90 | length;
    else writeUnsigned(length < 0x10000 ? 0xdc : 0xdd, length < 0x10000 ? 2 : 4, length, out);
    for (let i = 0; i < length; i++) if (!writeMessagePack(value[i], out, shapes)) return false;
  } else if (value instanceof Date) {
    writeDate(value, out);
  } else if (value instanceof Uint8Array) {
    writeNarrowest(0xc4, value.length, out);
    out.writeBytes(value);
  } else {
    const names = Object.keys(value);
    const shape = shapes.numberOf(names);
    if (shape === undefined) return false;
    writeShape(shape, out);
    for (const name of names) if (!writeMessagePack(value[name as keyof object], out, shapes)) return false;
  }
  return true;
}

/** Writes a type, and returns where the `width` bytes after it start. */
function writeType(type: number, width: number, out: ByteWriter): number {
  out.bytes[out.length] = type;
  out.length += 1 + width;
  return out.length - width;
}

/** A negative number comes out as its two's complement. */
function writeUnsigned(type: number, width: number, number: number, out: ByteWriter): void {
  const at = writeType(type, width, out);
  if (width === 1) out.bytes[at] = number;
  else if (width === 2) out.view.setUint16(at, number);
  else out.view.setUint32(at, number);
}

/** Writes `number` in one, two or four bytes, after `firstType` or one of the two that follow it. */
function writeNarrowest(firstType: number, number: number, out: ByteWriter, magnitude = number): void {
  const step = magnitude < 0x100 ? 0 : magnitude < 0x10000 ? 1 : 2;
  writeUnsigned(firstType + step, 1 << step, number, out);
}

function writeNumber(number: number, out: ByteWriter): void {
  if (number >>> 0 !== number && number >> 0 !== number) out.view.setFloat64(writeType(0xcb, 8, out), number);
  else if (number >= FIRST_SHAPE) writeNarrowest(0xcc, number, out);
  else if (number < -32) writeNarrowest(0xd0, number, out, 2 * ~number);
  else out.bytes[out.length++] = number;
}

function writeString(text: string, out: ByteWriter): boolean {
  const headBytes = (length: number): number => (length < 32 ? 1 : length < 0x100 ? 2 : length < 0x10000 ? 3 : 5);
  // The head depends on the length in bytes. Leave room for that of ASCII, and move the text if it needs more.
  const head = out.length;
  const start = head + headBytes(text.length);
  out.length = start;
  if (!out.writeText(text)) return false;
  const length = out.length - start;
  const end = head + headBytes(length) + length;
  if (end !== out.length) {
    out.reserve(end - out.length);
    out.bytes.copyWithin(end - length, start, start + length);
  }
  out.length = head;
  writeStringHead(length, out);
  out.length = end;
  return true;
}

function writeStringHead(length: number, out: ByteWriter): void {
  if (length < 32) out.bytes[out.length++] = 0xa0 | length;
  else writeNarrowest(0xd9, length, out);
}

/** The shortest of MessagePack's three timestamps, which are extensions of type -1. */
function writeDate(date: Date, out: ByteWriter): void {
  const milliseconds = date.getUTCMilliseconds();
  const seconds = (date.getTime() - milliseconds) / 1000;
  if (seconds < 0 || seconds >= 2 ** 34) {
    writeUnsigned(0xc7, 1, 12, out);
    writeUnsigned(0xff, 4, milliseconds * 1e6, out);
    out.view.setBigInt64(out.skip(8), BigInt(seconds));
  } else if (milliseconds === 0 && seconds < 2 ** 32) {
    writeType(0xd6, 0, out);
    writeUnsigned(0xff, 4, seconds, out);
  } else {
    // Thirty bits of nanoseconds, then 34 of seconds.
    writeType(0xd7, 0, out);
    writeUnsigned(0xff, 4, milliseconds * 4e6 + Math.floor(seconds / 2 ** 32), out);
    out.view.setUint32(out.skip(4), seconds);
  }
}
