// Between what the client's serializers give and take, and what a dictionary holds.
import { show } from '../../arguments.js';
import { badInput } from '../failure.js';
import { asBuffer, isPlainObject, parseJson, stringifyJson } from '../json.js';
import { CompactRecord, hazelcast, Long } from './client.js';

const { BigDecimal, HazelcastJsonValue, LocalDate, LocalDateTime, LocalTime, OffsetDateTime, UUID } = hazelcast;

/** Classes that JavaScript has no type for, and whose text loses nothing. */
const TEXTUAL = [BigDecimal, LocalDate, LocalDateTime, LocalTime, OffsetDateTime, UUID];

/** Fields by which an object picks its serializer. They are no part of its data. */
const SERIALIZER_FIELDS = ['factoryId', 'classId', 'hzCustomId'];

/** A deserialized value as plain data. */
export function fromHazelcast(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (value instanceof Uint8Array || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map(fromHazelcast);
  if (isPlainObject(value)) return fromFields(Object.entries(value));
  if (value instanceof Long) return (BigInt(value.high) << 32n) | BigInt(value.low >>> 0);
  if (value instanceof HazelcastJsonValue) return parseJson(String(value));
  if (TEXTUAL.some((type) => value instanceof type)) return String(value);
  if (value instanceof CompactRecord) return fromFields(joinMaps(value.values));
  // Only a custom serializer gives these, and their fields would not show their contents.
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, fromHazelcast);
  return fromFields(Object.entries(value).filter(([name]) => !SERIALIZER_FIELDS.includes(name)));
}

function fromFields(fields: [string, unknown][]): Record<string, unknown> {
  const data = fields.filter(([, value]) => value !== undefined && typeof value !== 'function');
  return Object.fromEntries(data.map(([name, value]) => [name, fromHazelcast(value)]));
}

/** The fields of a Compact value. Java stores a map `m` among them as two arrays, `m!keys` and `m!values`. */
function joinMaps(fields: Record<string, unknown>): [string, unknown][] {
  return Object.entries(fields).flatMap(([field, keys]): [string, unknown][] => {
    const [, name, half] = /^(.+)!(keys|values)$/s.exec(field) ?? [];
    if (!half || !(`${name}!keys` in fields && `${name}!values` in fields)) return [[field, keys]];
    if (half === 'values') return [];
    if (keys === null) return [[name, null]];
    const values = itemsOf(fields[`${name}!values`]);
    return [[name, objectFromEntries(itemsOf(keys).map((key, i) => [key, values[i]]))]];
  });
}

function itemsOf(array: unknown): unknown[] {
  return array instanceof Uint8Array ? Array.from(new Int8Array(array)) : (array as unknown[]);
}

/** A Java map as an object. Its keys become their text, and bytes Base64. */
export function objectFromEntries(entries: [key: unknown, value: unknown][]): Record<string, unknown> {
  const members = new Map<string, unknown>();
  for (const [given, value] of entries) {
    const key = keyFromHazelcast(given);
    const name = typeof key === 'string' ? key : asBuffer(key).toString('base64');
    if (members.has(name)) throw new Error(`two keys of a map in it have the text ${show(name)}`);
    members.set(name, value);
  }
  return Object.fromEntries(members);
}

/** A deserialized key as a dictionary's key: bytes stay bytes, and all else becomes its text. */
export function keyFromHazelcast(key: unknown): string | Uint8Array {
  const plain = fromHazelcast(key);
  if (plain instanceof Uint8Array) return plain;
  if (plain instanceof Date) return plain.toISOString();
  return typeof plain === 'object' ? stringifyJson(plain) : String(plain);
}

/**
 * A key or value in a form that the client serializes faithfully. Left alone, it would store a `Uint8Array` or a `Map`
 * as useless JSON, and every item of an array as the type of the first.
 * With `asJson` off, objects and arrays go as they are, to the user's global serializer.
 */
export function toHazelcast(value: unknown, asJson: boolean): unknown {
  if (value === null || value === undefined) throw badInput(`Hazelcast cannot hold ${value}`);
  if (typeof value === 'bigint') return isLong(value) ? Long.fromString(String(value)) : value;
  if (value instanceof Uint8Array) return asBuffer(value);
  if (isUnstorable(value)) throw badInput(`Hazelcast cannot hold ${show(value)}`);
  if (!asJson || typeof value !== 'object') return value;

  if (Array.isArray(value)) {
    // `Array.from` turns holes, which `every` would skip, into `undefined`.
    const items = Array.from(value);
    if (items.length > 0 && items.every(isLong)) return items.map((item) => Long.fromString(String(item)));
    const kind = typeof items[0];
    const uniform = items.every((item) => typeof item === kind && !isUnstorable(item));
    if (uniform && (kind === 'string' || kind === 'number' || kind === 'boolean')) return items;
  } else if (!(Symbol.iterator in value) && hasSerializer(value)) {
    return value;
  }
  return new HazelcastJsonValue(stringifyJson(value));
}

function isLong(value: unknown): boolean {
  return typeof value === 'bigint' && BigInt.asIntN(64, value) === value;
}

function isUnstorable(value: unknown): boolean {
  if (typeof value === 'string') return !value.isWellFormed();
  if (value instanceof Date) return Number.isNaN(value.getTime());
  return typeof value === 'function' || typeof value === 'symbol';
}

/** Whether `value` is the client's to serialize: an instance of a class, or an object that names its own serializer. */
function hasSerializer(value: object): boolean {
  return !isPlainObject(value) || 'hzCustomId' in value || 'writeData' in value || 'writePortable' in value;
}
