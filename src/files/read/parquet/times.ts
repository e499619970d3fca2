/** Parquet's points in time, times of day and durations, in the forms of ISO 8601. */

/** The decimal digits of a second in each unit. */
export const DIGITS = { SECONDS: 0, MILLIS: 3, MICROS: 6, NANOS: 9 } as const;

/** What a duration is counted in: a part of a second, by its `DIGITS`, or months. */
export type DurationUnit = (typeof DIGITS)[keyof typeof DIGITS] | 'months';

/** A count of days or of parts of a second: a `bigint` only where a number would round it. */
export type Count = number | bigint;

const DAY_SECONDS = 86_400;
/** How far a `Date` reaches from 1970. */
const MAX_SECONDS = 8.64e12;

/** DuckDB and PostgreSQL have an infinite past and future, and store them as the type's extremes. */
const INFINITE = { days: 2 ** 31 - 1, time: 2n ** 63n - 1n };

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

/** The texts of some days, each in the place of its number. Making one takes longer than all the rest of a timestamp. */
const knownDays = new Array<[day: number, text: string] | undefined>(4096);

/** `infinity` or `-infinity`, if that is what a point in time stands for. */
export function infinityOf(count: Count, unit: number | 'days'): string | undefined {
  const infinite = unit === 'days' ? INFINITE.days : INFINITE.time;
  return count === infinite ? 'infinity' : count === -infinite ? '-infinity' : undefined;
}

/** A point in time, counted from 1970, to the millisecond. */
export function dateOf(count: Count, unit: number | 'days'): Date {
  const [seconds, fraction] = unit === 'days' ? [Number(count) * DAY_SECONDS, 0] : split(count, unit);
  if (Math.abs(seconds) >= MAX_SECONDS) throw new Error('a date lies more than 270,000 years away');
  return new Date(seconds * 1000 + (unit === 'days' ? 0 : Math.floor(fraction / 10 ** (unit - 3))));
}

/** A day, counted from 1970: `2024-01-31`. */
export function dayText(day: number): string {
  const place = day & (knownDays.length - 1);
  if (knownDays[place]?.[0] !== day) knownDays[place] = [day, dateOf(day, 'days').toISOString().split('T')[0]];
  return knownDays[place][1];
}

/** A point in time with no zone, and with three, six or nine decimals: as many as it needs. */
export function instantText(count: Count, digits: number): string {
  let [seconds, fraction] = split(count, digits);
  let shown = digits;
  for (; shown > DIGITS.MILLIS && fraction % 1000 === 0; shown -= 3) fraction /= 1000;
  const day = Math.floor(seconds / DAY_SECONDS);
  return `${dayText(day)}T${clock(seconds - day * DAY_SECONDS)}.${String(fraction).padStart(shown, '0')}`;
}

/** A time of day: `01:02:03`, with a fraction if it has one. */
export function clockText(count: Count, digits: number): string {
  const [seconds, fraction] = split(count, digits);
  if (seconds < 0 || seconds > DAY_SECONDS) throw new Error('a time lies outside its day');
  return clock(seconds) + decimals(fraction, digits);
}

/** A duration: `PT1H2M3S`, `P2DT0.5S` or `P1Y2M`. */
export function durationText(count: Count, unit: DurationUnit): string {
  const size = count < 0 ? -count : count;
  const sign = count < 0 ? '-' : '';
  if (unit === 'months') return sign + periodText(Number(size), 0, 0, '');
  const [seconds, fraction] = split(size, unit);
  return sign + periodText(0, Math.floor(seconds / DAY_SECONDS), seconds % DAY_SECONDS, decimals(fraction, unit));
}

/** Parquet's own INTERVAL, which is months, days and milliseconds. */
export function intervalText(bytes: Buffer): string {
  const [seconds, fraction] = split(bytes.readUInt32LE(8), DIGITS.MILLIS);
  return periodText(bytes.readUInt32LE(0), bytes.readUInt32LE(4), seconds, decimals(fraction, DIGITS.MILLIS));
}

function periodText(months: number, days: number, seconds: number, fraction: string): string {
  const part = (count: number, letter: string, rest = '') =>
    count < 1 && rest === '' ? '' : `${Math.floor(count)}${rest}${letter}`;
  const date = part(months / 12, 'Y') + part(months % 12, 'M') + part(days, 'D');
  const time = part(seconds / 3600, 'H') + part((seconds / 60) % 60, 'M') + part(seconds % 60, 'S', fraction);
  return time === '' && date !== '' ? `P${date}` : `P${date}T${time || '0S'}`;
}

function clock(seconds: number): string {
  return `${TWO_DIGITS[(seconds / 3600) | 0]}:${TWO_DIGITS[((seconds / 60) | 0) % 60]}:${TWO_DIGITS[seconds % 60]}`;
}

/** The whole seconds up to `count`, and the parts of one beyond them. */
function split(count: Count, digits: number): [seconds: number, fraction: number] {
  const unit = 10 ** digits;
  const rest = typeof count === 'number' ? count % unit : Number(count % BigInt(unit));
  const seconds = typeof count === 'number' ? (count - rest) / unit : Number(count / BigInt(unit));
  return rest < 0 ? [seconds - 1, rest + unit] : [seconds, rest];
}

function decimals(fraction: number, digits: number): string {
  return fraction === 0 ? '' : `.${String(fraction).padStart(digits, '0')}`.replace(/0+$/, '');
}
