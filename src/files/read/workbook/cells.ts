/** A workbook stores dates, times and postcodes as numbers, and only a cell's format says which is meant. */

/** What a format makes of a number. A `mask` has a `0` or a `#` for each digit, as in `00000-0000`. */
export type NumberFormat = 'number' | 'date' | 'time' | 'duration' | { mask: string };

const DAY_MS = 86_400_000;
/** Day 0 under each of the two date systems. */
const [ZERO_1900, ZERO_1904] = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)];
/** Excel takes 1900 for a leap year, so the days before this one would come out a day early. */
const FALSE_LEAP_DAY = 60;

/** The formats that a file need not spell out (ECMA-376, 18.8.30), with those of East Asia and Thailand. */
export function builtInFormat(id: number): NumberFormat {
  const within = (first: number, last: number) => id >= first && id <= last;
  if (id === 46 || id === 79) return 'duration';
  if (within(18, 22) || within(32, 33) || within(45, 47) || within(75, 80)) return 'time';
  return within(14, 17) || within(27, 36) || within(50, 58) || within(71, 81) ? 'date' : 'number';
}

/** The format that a code such as `dd.mm.yyyy;@` gives a positive number. `'time'` is any that shows a time of day. */
export function formatOfCode(code: string): NumberFormat {
  const [section] = /^(?:"[^"]*"|\\.|[^;])*/s.exec(code) ?? [''];
  const symbols = section.replace(/"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general/gis, '');
  if (symbols.includes('[')) return 'duration';
  // Beside a placeholder for a digit, other than those of a second's fraction, a letter is a unit without its quotes.
  if (!/[0#?]/.test(symbols.replace(/s\]?[.,]0+/i, ''))) {
    if (/[hs]/i.test(symbols)) return 'time';
    if (/[dmy]/i.test(symbols)) return 'date';
  }
  const mask = section.replace(/\[[^\]]*\]|["\\]/g, '');
  return /^0[-0# ]*[0#]$/.test(mask) ? { mask } : 'number';
}

/** The text of a stored number. A date at midnight has its time only with `keepsMidnight`. */
export function numberText(stored: string, format: NumberFormat, is1904: boolean, keepsMidnight: boolean): string {
  if (format === 'number' && /^-?\d+$/.test(stored)) return stored;
  const number = Number(stored);
  if (Number.isNaN(number)) return stored;
  if (format === 'duration') return clockText(Math.round(number * DAY_MS));
  if (format === 'date' || format === 'time') return serialText(number, is1904, keepsMidnight);
  if (format !== 'number' && Number.isSafeInteger(number) && number >= 0) return masked(String(number), format.mask);
  // To 15 digits, as Excel shows it, so that 0.1 + 0.2 is 0.3.
  return String(Number.isSafeInteger(number) ? number : Number(number.toPrecision(15)));
}

/** A date or a time that is stored as ISO 8601, spelled as one that is stored as a number would be. */
export function isoText(stored: string, keepsMidnight: boolean): string {
  const text = stored.replace(/^T|(\.0+)?Z?$/g, '');
  return keepsMidnight ? text : text.replace(/T00:00(:00)?$/, '');
}

/** ISO 8601 with no zone, as a workbook has none: a date, a time, or both. */
function serialText(days: number, is1904: boolean, keepsMidnight: boolean): string {
  const time = Math.round(days * DAY_MS);
  if (time >= 0 && time < DAY_MS) return clockText(time);
  const date = new Date(time + (is1904 ? ZERO_1904 : ZERO_1900 + (days > 0 && days < FALSE_LEAP_DAY ? DAY_MS : 0)));
  return Number.isNaN(date.getTime()) ? '#VALUE!' : isoText(date.toISOString(), keepsMidnight);
}

/** Hours, however many, then minutes and seconds. */
function clockText(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  if (!Number.isSafeInteger(size)) return '#VALUE!';
  const rest = isoText(new Date(size % DAY_MS).toISOString().slice(13), true);
  return `${milliseconds < 0 ? '-' : ''}${String(Math.floor(size / 3_600_000)).padStart(2, '0')}${rest}`;
}

function masked(digits: string, mask: string): string {
  const places = mask.replace(/[- ]/g, '').length;
  const padded = digits.padStart(places, '0');
  let at = padded.length - places;
  return padded.slice(0, at) + mask.replace(/[0#]/g, () => padded[at++]);
}
