/**
 * Writes keys and `orderBy` results as bytes that compare as they do.
 *
 *     text, bytes  each byte as it is, but 00 as 01 01 and 01 as 01 02; then 00
 *     order        for each part, its type and then: a number's double and remainder, a date's double, or text
 */
import { isDate } from 'node:util/types';
import { show } from '../../arguments.js';
import { refusal } from '../../build/key-writer.js';
import { boundBytes } from '../../dictionary/ill-formed.js';
import { ByteWriter } from '../../values/byte-writer.js';

/** What values can be ordered by. Arrays compare item by item, and strings by their UTF-8 bytes. */
export type Order = number | bigint | string | Date | readonly (number | bigint | string | Date)[];

const Type = { Number: 1, Date: 2, Text: 3 } as const;
/** The sign of what a bigint has beyond its nearest double. */
const Remainder = { Below: 1, None: 2, Above: 3 } as const;
const ESCAPE = 1;

/** Escapes what `out` holds from `start` on, and ends it with the only zero in it. */
export function terminate(out: ByteWriter, start: number): void {
  const end = out.length;
  let escapes = 0;
  for (let i = start, bytes = out.bytes; i < end; i++) if (bytes[i] <= ESCAPE) escapes++;
  out.skip(escapes + 1);
  const { bytes } = out;
  bytes[end + escapes] = 0;
  for (let i = end - 1; escapes > 0; i--) {
    const byte = bytes[i];
    bytes[i + escapes] = byte <= ESCAPE ? byte + 1 : byte;
    if (byte <= ESCAPE) bytes[i + --escapes] = ESCAPE;
  }
}

/** A copy of the bytes that were escaped as `bytes` from `start` up to the zero at `end`. */
export function unescaped(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const plain = new Uint8Array(end - start);
  let length = 0;
  for (let i = start; i < end; i++) plain[length++] = bytes[i] === ESCAPE ? bytes[++i] - 1 : bytes[i];
  return length === plain.length ? plain : plain.slice(0, length);
}

/** Appends `order`. An error's message is a clause, to be put after the row. */
export function writeOrder(order: unknown, out: ByteWriter): void {
  if (!Array.isArray(order)) writePart(order, out);
  else for (const part of order) writePart(part, out);
}

const first = new ByteWriter(256);
const second = new ByteWriter(256);

/** Compares two orders as the sorter does. */
export function compareOrders(a: Order, b: Order): number {
  first.clear();
  second.clear();
  writeOrder(a, first);
  writeOrder(b, second);
  const shared = Math.min(first.length, second.length);
  for (let i = 0; i < shared; i++) if (first.bytes[i] !== second.bytes[i]) return first.bytes[i] - second.bytes[i];
  return first.length - second.length;
}

function writePart(part: unknown, out: ByteWriter): void {
  if (typeof part === 'number' && !Number.isNaN(part)) {
    writeDouble(Type.Number, part, Remainder.None, out);
  } else if (typeof part === 'string') {
    const start = out.skip(1);
    out.bytes[start] = Type.Text;
    if (!out.writeText(part)) out.writeBytes(boundBytes(part));
    terminate(out, start + 1);
  } else if (typeof part === 'bigint') {
    writeBigint(part, out);
  } else if (isDate(part) && !Number.isNaN(part.getTime())) {
    writeDouble(Type.Date, part.getTime(), Remainder.None, out);
  } else {
    throw refusal(`orderBy gave ${show(part)}. Return a number, bigint, string or Date, or an array of those.`);
  }
}

function writeDouble(type: number, number: number, remainder: number, out: ByteWriter): void {
  const at = out.skip(10);
  const { bytes, view } = out;
  bytes[at] = type;
  // Adding 0 turns -0 into 0. Then the sign bit puts positives last, and inverting reverses the negatives.
  view.setFloat64(at + 1, number + 0);
  if (number < 0) invert(bytes, at + 1, at + 9);
  else bytes[at + 1] |= 0x80;
  bytes[at + 9] = remainder;
}

/** Rounding never reorders, so the nearest double places a bigint among the numbers, and the remainder is exact. */
function writeBigint(integer: bigint, out: ByteWriter): void {
  const nearest = Math.max(-Number.MAX_VALUE, Math.min(Number(integer), Number.MAX_VALUE));
  const rest = Number.isSafeInteger(nearest) ? 0n : integer - BigInt(nearest);
  writeDouble(Type.Number, nearest, rest === 0n ? Remainder.None : rest < 0n ? Remainder.Below : Remainder.Above, out);
  if (rest === 0n) return;
  const digits = (rest < 0n ? -rest : rest).toString(16);
  const start = out.skip(4);
  out.view.setUint32(start, digits.length);
  out.writeText(digits);
  if (rest < 0n) invert(out.bytes, start, out.length);
}

function invert(bytes: Uint8Array, start: number, end: number): void {
  for (let i = start; i < end; i++) bytes[i] ^= 0xff;
}
