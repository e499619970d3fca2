const DAY_MS = 86_400_000;
/** Day 0 of a workbook, as the library counts. A time with no date lies within it. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
/** Excel takes 1900 for a leap year, so the days before this one come out a day early. */
const FIRST_TRUE_DAY = Date.UTC(1900, 1, 28);

/** A stored number as Excel shows it: to 15 digits, so that 0.1 + 0.2 is 0.3. An integer keeps all that it has. */
export function numberText(stored: string): string {
  if (/^-?\d+$/.test(stored) || Number.isNaN(Number(stored))) return stored;
  const number = Number(stored);
  return String(Number.isSafeInteger(number) ? number : Number(number.toPrecision(15)));
}

/** The text of a cell that the library has read. */
export function cellText(cell: unknown): string {
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
  return cell instanceof Date ? dateText(cell.getTime()) : String(cell ?? '');
}

/** ISO 8601 with no zone, as a workbook has none: a date, a time, or both. */
function dateText(read: number): string {
  // A time is a fraction of a day, which the library rounds down: 12:34:56 may come as 12:34:55.999.
  const time = (read + 1) % 1000 === 0 ? read + 1 : read;
  const date = new Date(time >= DAY_ZERO + DAY_MS && time < FIRST_TRUE_DAY ? time + DAY_MS : time);
  if (Number.isNaN(date.getTime())) return '#VALUE!';
  const [day, clock] = date
    .toISOString()
    .replace(/(\.000)?Z$/, '')
    .split('T');
  if (time >= DAY_ZERO && time < DAY_ZERO + DAY_MS) return clock;
  return clock === '00:00:00' ? day : `${day}T${clock}`;
}
