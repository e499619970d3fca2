/** Makes a JavaScript value of each of Parquet's types. */
import { isUtf8 } from 'node:buffer';
import type { ParquetParsers } from 'hyparquet';
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js';
import { decimalOf, TypedKey } from '../../../lookup/typed-keys.js';
import { CellType } from '../../../values/columns.js';
import { hasFields, setField } from '../json/fields.js';
import { parseRecord } from '../json/parse.js';
import type { PlainValues } from './plain-values.js';
import type { Leaf } from './schema.js';
import * as times from './times.js';

const { DIGITS } = times;

/** The day on which the count of an INT96 reaches 1970. */
const JULIAN_1970 = 2_440_588n;
/** Up to this many digits survive as a double. */
const MAX_EXACT_DECIMAL = 1e15;

/** What values are read for, which decides what times and decimals become. */
export interface ValueForm {
  /** A dictionary holds a `Date`; JSON has text with all its digits; a key is a `TypedKey`. */
  use: 'stored' | 'json' | 'key';
  /** There, bytes that have no label are never text. */
  inVariant?: boolean;
}

/** Makes a JavaScript value of one of some values. */
export type Decode<T = unknown> = (values: PlainValues, index: number) => T;

const int32: Decode<number> = ({ view }, index) => view.getInt32(4 * index, true);
const uint32: Decode<number> = ({ view }, index) => view.getUint32(4 * index, true);
const int64: Decode<times.Count> = ({ view }, index) => {
  const number = view.getInt32(8 * index + 4, true) * 2 ** 32 + view.getUint32(8 * index, true);
  return Number.isSafeInteger(number) ? number : view.getBigInt64(8 * index, true);
};
const uint64: Decode = ({ view }, index) => simplify(view.getBigUint64(8 * index, true));
const int96: Decode<bigint> = ({ view }, index) =>
  (BigInt(view.getInt32(12 * index + 8, true)) - JULIAN_1970) * 86_400_000_000_000n +
  view.getBigInt64(12 * index, true);
const bigEndian: Decode<times.Count> = (values, index) => {
  const bytes = values.bytesAt(index);
  return simplify(BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`))) as times.Count;
};
const bytes: Decode<Uint8Array> = (values, index) => new Uint8Array(values.bytesAt(index));
const text: Decode = (values, index) =>
  values.allUtf8 || isUtf8(values.bytesAt(index))
    ? values.bytes.toString(undefined, values.start(index), values.offset(index + 1))
    : bytes(values, index);
const double: Decode = ({ view }, index) => view.getFloat64(8 * index, true);
const boolean: Decode = (values, index) => values.bytes[index] !== 0;

/** For the decoders whose values a cell holds just as they are stored: the type of that cell. */
export const AS_STORED = new Map<Decode, CellType>([
  [text, CellType.Text],
  [int32, CellType.Integer],
  [int64, CellType.Integer],
  [double, CellType.Double],
  [boolean, CellType.True],
]);

/** What decodes the values of `leaf`. `duration` is the unit that another program's schema gives its integers. */
export function decoderOf({ element }: Leaf, form: ValueForm, duration: times.DurationUnit | undefined): Decode {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  const [label, convertedUnit] = converted.split('_');
  const kind = logical?.type ?? label;
  const digits = DIGITS[logical && 'unit' in logical ? logical.unit : (convertedUnit as keyof typeof DIGITS)];
  const count = type === 'INT32' ? int32 : type === 'INT64' ? int64 : bigEndian;
  const from =
    <T>(decode: Decode<T>, convert: (raw: T) => unknown): Decode =>
    (values, index) =>
      convert(decode(values, index));
  if (kind === 'DECIMAL') {
    return from(count, decimalMaker((logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0, form));
  }
  if (type === 'INT96') return from(int96, instantMaker(DIGITS.NANOS, true, form));
  if (type === 'INT32' || type === 'INT64') {
    const isUtc = logical?.type !== 'TIMESTAMP' || logical.isAdjustedToUTC;
    if (kind === 'TIMESTAMP') return from(count, instantMaker(digits, isUtc, form));
    if (kind === 'DATE') return from(count, instantMaker('days', true, form));
    if (kind === 'TIME') return from(count, (raw) => times.clockText(raw, digits));
    if (duration !== undefined) return from(count, (raw) => times.durationText(raw, duration));
    const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : label === 'UINT';
    return isUnsigned ? (type === 'INT32' ? uint32 : uint64) : count;
  }
  if (type === 'BOOLEAN') return boolean;
  if (type === 'DOUBLE') return double;
  if (type === 'FLOAT') return ({ view }, index) => shortest(view.getFloat32(4 * index, true));
  if (kind === 'INTERVAL') return (values, index) => times.intervalText(values.bytesAt(index));
  if (kind === 'JSON') return (values, index) => parseRecord(values.bytesAt(index).toString());
  if (kind === 'UUID') return from(bytes, DEFAULT_PARSERS.uuidFromBytes);
  if (kind === 'FLOAT16') return from(bytes, parseFloat16);
  if (kind === 'GEOMETRY' || kind === 'GEOGRAPHY') return from(bytes, DEFAULT_PARSERS.geometryFromBytes);
  // Older writers meant bytes with no label as text.
  return /^(STRING|UTF8|ENUM)$/.test(kind) || (kind === '' && type === 'BYTE_ARRAY' && !form.inVariant) ? text : bytes;
}

/** What hyparquet is to make of the times inside a variant. */
export function variantParsers(form: ValueForm): ParquetParsers {
  const parserOf = (unit: number | 'days') => instantMaker(unit, true, form);
  return {
    ...DEFAULT_PARSERS,
    timestampFromMilliseconds: parserOf(DIGITS.MILLIS),
    timestampFromMicroseconds: parserOf(DIGITS.MICROS),
    timestampFromNanoseconds: parserOf(DIGITS.NANOS),
    dateFromDays: parserOf('days'),
  };
}

/** 64-bit integers are numbers where that is exact, and what is missing is `null`. */
export function simplify(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== 'object') return value ?? null;
  if (Array.isArray(value)) return value.map(simplify);
  if (hasFields(value)) for (const name of Object.keys(value)) setField(value, name, simplify(value[name]));
  return value;
}

function instantMaker(unit: number | 'days', isUtc: boolean, { use }: ValueForm): (count: times.Count) => unknown {
  const make = (count: times.Count) => {
    if (use === 'stored') return times.dateOf(count, unit);
    if (unit === 'days') return times.dayText(Number(count));
    const written = times.instantText(count, unit) + (isUtc ? 'Z' : '');
    return use === 'key' ? new TypedKey('instant', written) : written;
  };
  return (count) => times.infinityOf(count, unit) ?? make(count);
}

function decimalMaker(scale: number, { use }: ValueForm): (units: times.Count) => unknown {
  if (!(scale >= 0 && scale <= 1000)) throw new Error(`a decimal has the scale ${scale}`);
  const unit = Number(`1e${scale}`);
  return (units) => {
    if (scale === 0) return units;
    // Both sides are exact, so the quotient is the double nearest to the decimal.
    if (use !== 'key' && unit <= 1e22 && units < MAX_EXACT_DECIMAL && units > -MAX_EXACT_DECIMAL)
      return Number(units) / unit;
    const digits = String(units < 0 ? -units : units).padStart(scale + 1, '0');
    const written = `${units < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    return use === 'key' ? new TypedKey('decimal', written) : decimalOf(written);
  };
}

/** The number with the fewest digits that is the same 32-bit float: 1.1, not 1.100000023841858. */
function shortest(float: number): number {
  if (!Number.isFinite(float) || (Number.isInteger(float) && Math.abs(float) <= 2 ** 24)) return float;
  // Six digits always survive as a float, so no shorter form is missed.
  for (let digits = 6; ; digits++) {
    const number = Number(float.toPrecision(digits));
    if (Math.fround(number) === float) return number;
  }
}
