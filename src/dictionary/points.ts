// The addon reads points, and the ends of ranges, as text. See native/store/ranges/places.h.
import { isDate, isUint8Array } from 'node:util/types';
import type { AnyKey, Key, Point } from './types.js';

/** What stands before the text of an end that was no string, so that a listing can give back what was built. */
const NUMBER = '\x01n';
const BIGINT = '\x01b';
const DATE = '\x01d';

/** A point's text or bytes, or `undefined` for what is of no type that a point may have. */
export function spellPoint(point: unknown): Key | undefined {
  if (typeof point === 'string') return point;
  // A fraction stands for its shortest digits, so that 0.1 is '0.1'. Those of a large integer would be another one.
  if (typeof point === 'number')
    return String(Number.isInteger(point) && !Number.isSafeInteger(point) ? BigInt(point) : point);
  if (typeof point === 'bigint') return String(point);
  if (isDate(point)) return DATE + point.getTime();
  return isUint8Array(point) ? point : undefined;
}

/** `spellPoint` for an end of a range that is a number, a bigint or a `Date`; otherwise `undefined`. */
export function spellTypedEnd(end: unknown): string | undefined {
  if (typeof end === 'number') return NUMBER + spellPoint(end);
  if (typeof end === 'bigint') return BIGINT + spellPoint(end);
  return isDate(end) ? (spellPoint(end) as string) : undefined;
}

/** A range as it was given to the build, from the parts that a file keeps: those of its key, and then its end. */
export function readRange(parts: readonly Key[]): { key: AnyKey; to?: Point } {
  const [from = '', to = ''] = parts.slice(-2);
  const key = parts.length > 2 ? [...parts.slice(0, -2), readEnd(from)] : readEnd(from);
  return to.length === 0 ? { key } : { key, to: readEnd(textOf(to)) };
}

function textOf(end: Key): string {
  return typeof end === 'string' ? end : Buffer.from(end).toString();
}

function readEnd<T extends Key>(end: T): T | Point {
  const text = textOf(end);
  const digits = text.slice(NUMBER.length);
  if (text.startsWith(NUMBER)) return Number(digits);
  if (text.startsWith(DATE)) return new Date(Number(digits));
  return text.startsWith(BIGINT) && /^-?\d+$/.test(digits) ? BigInt(digits) : end;
}
