/**
 * JSON that loses nothing. What JSON lacks becomes an object with a single tag:
 *
 *     {"$bigint":"12"}  {"$date":"2020-01-31T00:00:00.000Z"}  {"$bytes":"<base64>"}  {"$floats":[1.5,…]}
 *     {"$number":"NaN"} (or Infinity, -Infinity, -0)  {"$undefined":true}
 *
 * A real object that looks like one of these is wrapped in {"$object":…}.
 */
import { isDate, isFloat32Array, isUint8Array } from 'node:util/types';
import { show } from '../arguments.js';

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const NUMBERS: readonly unknown[] = ['NaN', 'Infinity', '-Infinity', '-0'];
/** What a reviver returns for content that its tag cannot have. */
const INVALID = Symbol('invalid');

const revivers = new Map<string, (content: unknown) => unknown>([
  ['$bigint', (text) => (typeof text === 'string' && /^-?\d+$/.test(text) ? BigInt(text) : INVALID)],
  ['$date', (text) => (typeof text === 'string' && !Number.isNaN(Date.parse(text)) ? new Date(text) : INVALID)],
  [
    '$bytes',
    (text) => (typeof text === 'string' && BASE64.test(text) ? new Uint8Array(Buffer.from(text, 'base64')) : INVALID),
  ],
  [
    '$floats',
    (items) => (Array.isArray(items) ? Float32Array.from(items, (item) => Number(reviveTags(item))) : INVALID),
  ],
  ['$number', (text) => (NUMBERS.includes(text) ? Number(text) : INVALID)],
  ['$undefined', () => undefined],
  ['$object', (object) => (typeof object === 'object' && object !== null ? reviveMembers(object) : INVALID)],
]);

/** Writes any value that a dictionary can hold, on one line. */
export function stringifyTagged(value: unknown): string {
  if (typeof value === 'bigint') return `{"$bigint":"${value}"}`;
  if (value === undefined) return '{"$undefined":true}';
  if (Object.is(value, -0)) return '{"$number":"-0"}';
  if (typeof value === 'number' && !Number.isFinite(value)) return `{"$number":"${value}"}`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(stringifyTagged).join(',')}]`;
  if (isDate(value)) return `{"$date":"${value.toISOString()}"}`;
  if (isFloat32Array(value)) return `{"$floats":${stringifyTagged([...value])}}`;
  if (isUint8Array(value)) {
    return `{"$bytes":"${Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64')}"}`;
  }
  const members = Object.entries(value);
  const text = `{${members.map(([name, member]) => `${JSON.stringify(name)}:${stringifyTagged(member)}`).join(',')}}`;
  return members.length === 1 && revivers.has(members[0][0]) ? `{"$object":${text}}` : text;
}

/** Reads what `stringifyTagged` wrote. Throws a `SyntaxError` for anything else. */
export function parseTagged(text: string): unknown {
  return reviveTags(JSON.parse(text));
}

/** Replaces the tagged objects in freshly parsed JSON, in place where it can. */
export function reviveTags(json: unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  const names = Array.isArray(json) ? [] : Object.keys(json);
  const reviver = names.length === 1 ? revivers.get(names[0]) : undefined;
  if (reviver === undefined) return reviveMembers(json);
  const revived = reviver(Object.values(json)[0]);
  if (revived === INVALID) throw new SyntaxError(`${show(json)} is not a valid ${names[0]}`);
  return revived;
}

function reviveMembers(json: object): object {
  const members = json as Record<string, unknown>;
  // Safe for `__proto__` too: JSON.parse made that an own field, which hides the setter.
  for (const name of Object.keys(members)) members[name] = reviveTags(members[name]);
  return json;
}
