// JSON text as other languages write and read it: with 64-bit integers, which the built-in functions round or refuse.
import { randomUUID } from 'node:crypto';
import { show } from '../arguments.js';
import { badInput } from './failure.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,}$/;

/** Starts the strings that carry big integers through `JSON.parse`. Being random, it starts no string of the data. */
const MARK = randomUUID();

/** Like `JSON.parse`, but an integer that a number cannot hold exactly becomes a `bigint`. */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (!/\d{16}/.test(text)) return value;
  // Node 20 shows a reviver only the rounded number, not its digits.
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    LONG_INTEGER.test(token) && !Number.isSafeInteger(Number(token)) ? `"${MARK}${token}"` : token,
  );
  if (marked.length === text.length) return value;
  return JSON.parse(marked, (_, item) =>
    typeof item === 'string' && item.startsWith(MARK) ? BigInt(item.slice(MARK.length)) : item,
  );
}

/**
 * Like `JSON.stringify`, but a `bigint` keeps its digits and bytes become Base64. What that function would silently
 * turn into `null` or `{}` (`NaN`, an invalid date, a `Map`) is refused.
 */
export function stringifyJson(value: unknown, parents: unknown[] = []): string {
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'string' || typeof value === 'boolean') return JSON.stringify(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && Number.isFinite(value)) {
    // The exponent tells a large double from an integer, so that it is read back as a number.
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  }
  if (value instanceof Date && !Number.isNaN(value.getTime())) return JSON.stringify(value);
  if (value instanceof Uint8Array) return `"${asBuffer(value).toString('base64')}"`;
  if (parents.includes(value)) throw badInput('the value contains itself');

  const lineage = [...parents, value];
  if (Array.isArray(value)) return `[${Array.from(value, (item) => stringifyJson(item, lineage)).join(',')}]`;
  if (!isPlainObject(value)) throw badInput(`JSON cannot hold ${show(value)}`);
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${fields.map(([name, item]) => `${JSON.stringify(name)}:${stringifyJson(item, lineage)}`).join(',')}}`;
}

/** Whether `value` is an object of no class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** The same memory, as a `Buffer`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
