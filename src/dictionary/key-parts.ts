// Below the public functions, a key of several parts is one key, joined as native/text/key_parts.h describes.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they are what parts are joined with
import { isUint8Array } from 'node:util/types';
import { wrongType } from '../arguments.js';
import { ByteWriter, putShortText } from '../values/byte-writer.js';
import { queryBytes } from './ill-formed.js';
import { spellPoint } from './points.js';
import type { AnyKey, Key, Ranges } from './types.js';

/** What a dictionary's keys are like. */
export interface KeyShape {
  readonly keyParts: number;
  readonly ranges?: Ranges;
  /** With no entries, no number of parts is wrong. */
  readonly size: number;
}

const END = 0;
const ESCAPE = 1;
const A_POINT = 'a string, a number, a bigint or a Date';

/** A part's text or bytes, or `undefined` for what cannot be a part. */
export function partOf(part: unknown): Key | undefined {
  if (typeof part === 'string' || isUint8Array(part)) return part;
  return typeof part === 'number' || typeof part === 'bigint' ? String(part) : undefined;
}

/** A record for linking as a key: where it has `null` or `undefined`, its part is empty. */
export function withEmptyParts(record: unknown): unknown {
  return Array.isArray(record) ? Array.from(record, (part) => part ?? '') : record;
}

/** `checkParts`, joined. */
export function joinKey(name: string, key: unknown, shape: KeyShape): Key {
  if (typeof key === 'string' && shape.keyParts === 1) return key;
  const parts = checkParts(name, key, shape);
  let joined = '';
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i];
    if (typeof part !== 'string') return joinBytes(parts);
    joined += i === parts.length - 1 ? part : `${escapeText(part)}\0`;
  }
  return joined;
}

/** Checks a key or a query for a dictionary of this shape, and gives the text or the bytes of each part. */
export function checkParts(name: string, key: unknown, { keyParts, ranges, size }: KeyShape): Key[] {
  if (!Array.isArray(key)) {
    const only = ranges ? spellPoint(key) : isUint8Array(key) || typeof key === 'string' ? key : undefined;
    if (only !== undefined && (keyParts === 1 || size === 0)) return [only];
  } else if (key.length === keyParts || (size === 0 && key.length > 0)) {
    const parts = new Array<Key>(key.length);
    for (let i = 0; i < parts.length; i++) {
      const isPoint = ranges !== undefined && i === parts.length - 1;
      const part = isPoint ? spellPoint(key[i]) : partOf(key[i]);
      if (part === undefined) throw wrongType(`${name}[${i}]`, isPoint ? A_POINT : 'a string or a number', key[i]);
      parts[i] = part;
    }
    return parts;
  }
  if (keyParts > 1) throw wrongType(name, `an array of ${keyParts} parts`, key);
  throw wrongType(name, ranges ? A_POINT : 'a string or a Uint8Array', key);
}

function escapeText(part: string): string {
  for (let i = 0; i < part.length; i++) {
    if (part.charCodeAt(i) <= ESCAPE) return part.replace(/[\0\x01]/g, (c) => (c === '\0' ? '\x01\x01' : '\x01\x02'));
  }
  return part;
}

function joinBytes(parts: readonly Key[]): Uint8Array {
  if (parts.length === 1) return parts[0] as Uint8Array;
  const out = new ByteWriter(64);
  for (const [i, part] of parts.entries()) {
    const start = out.length;
    out.writeBytes(typeof part === 'string' ? queryBytes(part) : part);
    if (i < parts.length - 1) endPart(out, start);
  }
  return out.written();
}

/**
 * Writes an array of `count` strings joined, from `start` on, and returns its end. Gives up with -1 at any other key,
 * and at one that needs an escape or more room. It makes no string, and so takes a fraction of `joinKey`'s time.
 */
export function putUsualParts(bytes: Uint8Array, start: number, key: unknown, count: number): number {
  if (!Array.isArray(key) || key.length !== count) return -1;
  let at = start;
  for (let i = 0; i < count; i++) {
    const part: unknown = key[i];
    if (typeof part !== 'string' || at + 3 * part.length >= bytes.length) return -1;
    // Copying first and looking afterwards saves a branch for each character.
    const { length } = part;
    let seen = 0;
    for (let j = 0; j < length; j++) {
      const unit = part.charCodeAt(j);
      seen |= unit | (unit - ESCAPE - 1);
      bytes[at + j] = unit;
    }
    at = seen >>> 7 === 0 ? at + length : putShortText(bytes, at, part, ESCAPE + 1);
    if (at < 0) return -1;
    bytes[at++] = END;
  }
  return at - 1;
}

/** Makes a leading part of what `out` holds from `start` on. */
export function endPart(out: ByteWriter, start: number): void {
  let at = start;
  while (at < out.length && out.bytes[at] > ESCAPE) at++;
  if (at < out.length) {
    const rest = [...out.bytes.subarray(at, out.length)];
    out.length = at;
    out.writeBytes(Uint8Array.from(rest.flatMap((byte) => (byte > ESCAPE ? byte : [ESCAPE, byte + 1]))));
  }
  const end = out.skip(1);
  out.bytes[end] = END;
}

/** The `count` parts of a joined key. */
export function splitKey(key: Key, count: number): Key[] {
  if (typeof key !== 'string') {
    const parts = splitKey(Buffer.from(key).toString('latin1'), count) as string[];
    return parts.map((part) => new Uint8Array(Buffer.from(part, 'latin1')));
  }
  const parts: string[] = [];
  let start = 0;
  for (let end = key.indexOf('\0'); end >= 0 && parts.length < count - 1; end = key.indexOf('\0', start)) {
    const part = key.slice(start, end);
    parts.push(
      part.includes('\x01') ? part.replace(/\x01[\x01\x02]/g, (c) => (c[1] === '\x01' ? '\0' : '\x01')) : part,
    );
    start = end + 1;
  }
  parts.push(key.slice(start));
  return parts;
}

/** The last part of a key that a search found. */
export function lastPart(key: AnyKey): Key {
  return (Array.isArray(key) ? key.at(-1) : key) as Key;
}
