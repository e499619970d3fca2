/** Makes each of Parquet's types what the same data would be in JSON. */
import { isUtf8 } from 'node:buffer';
import type { ParquetParsers, SchemaElement } from 'hyparquet';
import { hasFields, setField } from '../json/fields.js';
import { parseRecord } from '../json/parse.js';
import { asBuffer } from '../text/bytes.js';
import { clockText, DIGITS, type DurationUnit, durationText, instant, intervalText } from './times.js';

/** Turns a value as hyparquet reads it into ours. */
export type Convert = (value: unknown) => unknown;

/** What hyparquet is to make of text and of points in time. Text that is not UTF-8 stays bytes. */
export function parsersFor(timesAsText: boolean): Partial<ParquetParsers> {
  return {
    stringFromBytes: (bytes) => bytes && (isUtf8(bytes) ? asBuffer(bytes).toString() : bytes),
    jsonFromBytes: (bytes) => bytes && parseRecord(asBuffer(bytes).toString()),
    timestampFromMilliseconds: (count) => instant(count, DIGITS.MILLIS, timesAsText),
    timestampFromMicroseconds: (count) => instant(count, DIGITS.MICROS, timesAsText),
    timestampFromNanoseconds: (count) => instant(count, DIGITS.NANOS, timesAsText),
    dateFromDays: (days) => instant(days, 'days', timesAsText),
  };
}

/** What converts the raw values of a leaf whose type hyparquet does not read rightly; `undefined` for the others. */
export function converterOf(element: SchemaElement, duration: DurationUnit | undefined): Convert | undefined {
  const { type, converted_type: converted, logical_type: logical } = element;
  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    return (raw) => decimal(raw as Uint8Array | number | bigint, scale);
  }
  const clock = logical?.type === 'TIME' ? logical.unit : /^TIME_(MILLIS|MICROS)$/.exec(converted ?? '')?.[1];
  if (clock) return (count) => clockText(BigInt(count as bigint), DIGITS[clock as keyof typeof DIGITS]);
  if (duration !== undefined) return (count) => durationText(BigInt(count as bigint), duration);
  if (converted === 'INTERVAL') return (bytes) => intervalText(asBuffer(bytes as Uint8Array));
  if (converted === 'BSON') return (bytes) => bytes;
  return type === 'FLOAT' ? (float) => shortest(float as number) : undefined;
}

/** 64-bit integers are numbers where that is exact, and gaps are `null`. */
export function simplify(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== 'object') return value ?? null;
  if (Array.isArray(value)) return value.map(simplify);
  if (hasFields(value)) for (const name of Object.keys(value)) setField(value, name, simplify(value[name]));
  return value;
}

/** A decimal as an integer where it is one, as a number where that keeps its digits, and else as text. */
function decimal(raw: Uint8Array | number | bigint, scale: number): unknown {
  const units =
    raw instanceof Uint8Array
      ? BigInt.asIntN(8 * raw.length, BigInt(`0x0${asBuffer(raw).toString('hex')}`))
      : BigInt(raw);
  const unit = 10n ** BigInt(scale);
  if (units % unit === 0n) return simplify(units / unit);
  const size = units < 0n ? -units : units;
  const text = `${units < 0n ? '-' : ''}${size / unit}.${String(size % unit).padStart(scale, '0')}`.replace(/0+$/, '');
  return text.replace(/^[-0.]+|\./g, '').length <= 15 ? Number(text) : text;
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
