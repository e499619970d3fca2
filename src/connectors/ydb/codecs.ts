// How each type that a table's column can have travels in a `Ydb.Value`, and what it is in JavaScript.
import { Type_PrimitiveTypeId as Id, type Type } from '@ydbjs/api/value';
import { LookasideError } from '../../errors.js';
import { asBuffer, parseJson, stringifyJson } from '../json.js';
import type { Cell, Codec } from './codec.js';
import { decimalCodec, uuidCodec } from './wide.js';

type IntegerField = 'int32Value' | 'uint32Value' | 'int64Value' | 'uint64Value';

const SECOND = 1_000_000n;
const DAY = 86_400n * SECOND;
/** The narrow date types span 1970 to 2105, in this many days. */
const NARROW_DAYS = 49_673n;
/** The wide ones span 144169 BC to 148107 AD. */
const WIDE_FIRST_DAY = -53_375_809n;
const WIDE_END_DAY = 53_375_808n;

const carried = (cell: Cell) => cell.value.value;

/** Integers from `min` up to, but not including, `end`. */
function integer(name: string, field: IntegerField, min: bigint, end: bigint): Codec {
  return {
    name,
    decode: carried,
    encode(value) {
      // A number beyond 2^53 has been rounded already, so it would make a wrong key.
      if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return undefined;
      const whole = BigInt(value as bigint | number);
      if (whole < min || whole >= end) return undefined;
      const wide = field === 'int64Value' || field === 'uint64Value';
      return { value: wide ? { case: field, value: whole } : { case: field, value: Number(whole) } };
    },
  };
}

function signed(bits: bigint): Codec {
  return integer(`Int${bits}`, bits === 64n ? 'int64Value' : 'int32Value', -(1n << (bits - 1n)), 1n << (bits - 1n));
}

function unsigned(bits: bigint): Codec {
  return integer(`Uint${bits}`, bits === 64n ? 'uint64Value' : 'uint32Value', 0n, 1n << bits);
}

/** Uint8 also takes booleans, because it stands in for Bool in column tables. */
function flag(codec: Codec): Codec {
  return { ...codec, encode: (value) => codec.encode(typeof value === 'boolean' ? Number(value) : value) };
}

function real(name: string, field: 'floatValue' | 'doubleValue'): Codec {
  return {
    name,
    decode: carried,
    encode(given) {
      const value = typeof given === 'bigint' && Number.isSafeInteger(Number(given)) ? Number(given) : given;
      if (typeof value !== 'number') return undefined;
      const overflows = field === 'floatValue' && Number.isFinite(value) && !Number.isFinite(Math.fround(value));
      return overflows ? undefined : { value: { case: field, value } };
    },
  };
}

/** Moments counted from 1970 in `unit`s of that many microseconds. */
function moment(name: string, field: IntegerField, unit: bigint): Codec {
  const [first, end] = field.startsWith('u') ? [0n, NARROW_DAYS] : [WIDE_FIRST_DAY, WIDE_END_DAY];
  const count = integer(name, field, (first * DAY) / unit, (end * DAY) / unit);
  return {
    name,
    decode: (cell) => new Date(Number(floorDivide(BigInt(carried(cell) as bigint | number) * unit, 1000n))),
    encode: (value) =>
      value instanceof Date && !Number.isNaN(value.getTime())
        ? count.encode(floorDivide(BigInt(value.getTime()) * 1000n, unit))
        : undefined,
  };
}

function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

function interval(name: string, days: bigint): Codec {
  return integer(name, 'int64Value', 1n - days * DAY, days * DAY);
}

const isText = (value: unknown): value is string => typeof value === 'string' && value.isWellFormed();

function text(name: string): Codec {
  return {
    name,
    decode: carried,
    encode: (value) => (isText(value) ? { value: { case: 'textValue', value } } : undefined),
  };
}

function bytes(name: string): Codec {
  return {
    name,
    // A copy, or one kept cell would pin the whole response.
    decode: (cell) => new Uint8Array(carried(cell) as Uint8Array),
    encode(given) {
      const value = isText(given) ? Buffer.from(given) : given;
      return value instanceof Uint8Array ? { value: { case: 'bytesValue', value: asBuffer(value) } } : undefined;
    },
  };
}

function json(name: string): Codec {
  return {
    name,
    decode: (cell) => parseJson(carried(cell) as string),
    encode: (value) => ({ value: { case: 'textValue', value: stringifyJson(value) } }),
  };
}

const bool: Codec = {
  name: 'Bool',
  decode: carried,
  encode: (value) => (typeof value === 'boolean' ? { value: { case: 'boolValue', value } } : undefined),
};

const PRIMITIVES = new Map<Id, Codec>([
  [Id.BOOL, bool],
  [Id.INT8, signed(8n)],
  [Id.INT16, signed(16n)],
  [Id.INT32, signed(32n)],
  [Id.INT64, signed(64n)],
  [Id.UINT8, flag(unsigned(8n))],
  [Id.UINT16, unsigned(16n)],
  [Id.UINT32, unsigned(32n)],
  [Id.UINT64, unsigned(64n)],
  [Id.FLOAT, real('Float', 'floatValue')],
  [Id.DOUBLE, real('Double', 'doubleValue')],
  [Id.DATE, moment('Date', 'uint32Value', DAY)],
  [Id.DATETIME, moment('Datetime', 'uint32Value', SECOND)],
  [Id.TIMESTAMP, moment('Timestamp', 'uint64Value', 1n)],
  [Id.DATE32, moment('Date32', 'int32Value', DAY)],
  [Id.DATETIME64, moment('Datetime64', 'int64Value', SECOND)],
  [Id.TIMESTAMP64, moment('Timestamp64', 'int64Value', 1n)],
  [Id.INTERVAL, interval('Interval', NARROW_DAYS)],
  [Id.INTERVAL64, interval('Interval64', WIDE_END_DAY - WIDE_FIRST_DAY)],
  [Id.UTF8, text('Utf8')],
  [Id.DYNUMBER, text('DyNumber')],
  [Id.STRING, bytes('String')],
  [Id.YSON, bytes('Yson')],
  [Id.JSON, json('Json')],
  [Id.JSON_DOCUMENT, json('JsonDocument')],
  [Id.UUID, uuidCodec],
]);

/** The codec of a column's type. That of an unknown type fails only when used, so the other columns stay within reach. */
export function codecOf(described: Type | undefined): Codec {
  const type = described?.type;
  if (type?.case === 'optionalType') return codecOf(type.value.item);
  if (type?.case === 'decimalType') return decimalCodec(type.value.precision, type.value.scale);
  if (type?.case === 'pgType') return text(`pg${type.value.typeName}`);
  if (type?.case === 'typeId') return PRIMITIVES.get(type.value) ?? unknown(Id[type.value] ?? String(type.value));
  return unknown(String(type?.case));
}

function unknown(name: string): Codec {
  const refuse = () => {
    throw new LookasideError('UNSUPPORTED', `the type ${name} is not supported. Leave its column out`);
  };
  return { name, decode: refuse, encode: refuse };
}
