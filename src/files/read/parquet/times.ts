/** Parquet's points in time, times of day and durations, in the forms of ISO 8601. */

/** The decimal digits of a second in each unit. */
export const DIGITS = { SECONDS: 0, MILLIS: 3, MICROS: 6, NANOS: 9 } as const;

/** What a duration is counted in: a part of a second, by its `DIGITS`, or months. */
export type DurationUnit = (typeof DIGITS)[keyof typeof DIGITS] | 'months';

/** DuckDB and PostgreSQL have an infinite past and future, and store them as the type's extremes. */
const INFINITE = { days: 2n ** 31n - 1n, time: 2n ** 63n - 1n };

/** A point in time, counted from 1970 in days or in parts of a second: a `Date`, or text that has all its digits. */
export function instant(
  given: bigint | number | null | undefined,
  unit: number | 'days',
  asText: boolean,
): Date | string | null {
  if (given === null || given === undefined) return null;
  const count = BigInt(given);
  const infinite = unit === 'days' ? INFINITE.days : INFINITE.time;
  if (count === infinite || count === -infinite) return count < 0n ? '-infinity' : 'infinity';
  const [seconds, fraction] = unit === 'days' ? [count * 86_400n, ''] : split(count, unit);
  const date = new Date(Number(seconds) * 1000 + Number(fraction.slice(0, 3)));
  if (Number.isNaN(date.getTime())) throw new Error('a date lies more than 270,000 years away');
  if (!asText) return date;
  const text = date.toISOString();
  return unit === 'days' ? text.split('T')[0] : `${text.slice(0, -4)}${fraction.replace(/(?<=^(\d{3})+)0+$/, '')}Z`;
}

/** A time of day: `01:02:03`, with a fraction if it has one. */
export function clockText(count: bigint, digits: number): string {
  const [seconds, fraction] = split(count, digits);
  const parts = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n];
  return parts.map((part) => String(part).padStart(2, '0')).join(':') + decimals(fraction);
}

/** A duration: `PT1H2M3S`, `P2DT0.5S` or `P1Y2M`. */
export function durationText(count: bigint, unit: DurationUnit): string {
  const size = count < 0n ? -count : count;
  const sign = count < 0n ? '-' : '';
  if (unit === 'months') return sign + periodText(size, 0n, 0n, '');
  const [seconds, fraction] = split(size, unit);
  return sign + periodText(0n, seconds / 86_400n, seconds % 86_400n, fraction);
}

/** Parquet's own INTERVAL, which is months, days and milliseconds. */
export function intervalText(bytes: Buffer): string {
  const [months, days, milliseconds] = [0, 4, 8].map((at) => BigInt(bytes.readUInt32LE(at)));
  return periodText(months, days, ...split(milliseconds, DIGITS.MILLIS));
}

function periodText(months: bigint, days: bigint, seconds: bigint, fraction: string): string {
  const part = (count: bigint, letter: string, rest = '') =>
    count === 0n && rest === '' ? '' : `${count}${rest}${letter}`;
  const date = part(months / 12n, 'Y') + part(months % 12n, 'M') + part(days, 'D');
  const time =
    part(seconds / 3600n, 'H') + part((seconds / 60n) % 60n, 'M') + part(seconds % 60n, 'S', decimals(fraction));
  return time === '' && date !== '' ? `P${date}` : `P${date}T${time || '0S'}`;
}

/** The whole seconds up to `count`, and the digits of the rest. */
function split(count: bigint, digits: number): [seconds: bigint, fraction: string] {
  const unit = 10n ** BigInt(digits);
  const fraction = ((count % unit) + unit) % unit;
  return [(count - fraction) / unit, String(fraction).padStart(digits, '0')];
}

function decimals(fraction: string): string {
  return `.${fraction}`.replace(/\.?0*$/, '');
}
