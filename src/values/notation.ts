/** Numbers and dates as people write them. One rule reads weights, the ends of ranges and points. */
import type { ByteWriter } from './byte-writer.js';

/** The character before a number's fraction. The other of the two separates thousands. */
export type DecimalMark = '.' | ',';

/** Whether `01/02/2024` has its day first, or its month. */
export type DateOrder = 'dmy' | 'mdy';

/** How to read a cell that could be read in two ways. Plain data, so that workers can be sent it. */
export interface Notation {
  kind: 'number' | 'date';
  decimal: DecimalMark;
  dateOrder: DateOrder | undefined;
  /** The user gave it; a cell showed it; it is a guess; or it is the format's own, as the point is JSON's. */
  basis: 'given' | 'shown' | 'guessed' | 'standard';
}

/** Hears that a cell rests on a guess, goes against the notation, or is a date that nothing settles. */
export type OnDoubt = (doubt: 'guessedPoint' | 'guessedComma' | 'otherNotation' | 'unorderedDate') => void;

/** The whole part (plain, in thousands, or in lakhs), the fraction and the exponent, under each decimal mark. */
const NUMBER = {
  '.': /^([-+]?)(\d*|[1-9]\d{0,2}(?:[, '’_]\d{2,3})*[, '’_]\d{3})(\.\d*)?(e[-+]?\d+)?$/i,
  ',': /^([-+]?)(\d*|[1-9]\d{0,2}(?:[. '’_]\d{3})+)(,\d*)?(e[-+]?\d+)?$/i,
};

/** A day and a month in some order, or a day and a month's name; then the year, and whatever follows. */
const DATE = /^\s*(\d\d?)[-/. ] ?(\d\d?|\p{L}{3,})[-/. ]{1,2}(\d{4}|\d\d)(?!\d)(.*)$/su;

/** As in POSIX, a year of two digits lies from 1969 to 2068. */
const FIRST_SHORT_YEAR = 69;

const [SPACE, PLUS, COMMA, MINUS, POINT, SLASH, ZERO] = Buffer.from(' +,-./0');

/** The decimal mark that the first of `cells` with only one reading shows: `1.234.567` does, `1.234` does not. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | undefined {
  for (const cell of cells) {
    const marks = (['.', ','] as const).filter((mark) => numberUnder(mark, bare(cell)) !== undefined);
    if (marks.length === 1) return marks[0];
  }
  return undefined;
}

/** The orders that some of `cells` can only be read in. */
export function dateOrdersOf(cells: readonly string[]): DateOrder[] {
  const orders = cells.flatMap((cell) => {
    const [, first, second, year] = DATE.exec(cell) ?? [];
    return (year?.length === 4 && onlyOrder(Number(first), Number(second))) || [];
  });
  return [...new Set(orders)];
}

/** A number with no more than a sign, digits, a point and an exponent; `undefined` if `text` is none. */
export function spellNumber(text: string, { decimal, basis }: Notation, onDoubt?: OnDoubt): string | undefined {
  const written = bare(text);
  const own = numberUnder(decimal, written);
  // A format's own numbers have no comma, and no fraction that ends in a zero. Such a text is as open as any cell.
  const isGuess = basis === 'guessed' || (basis === 'standard' && /,|0$/.test(written));
  if (own !== undefined && !isGuess) return own;
  const other = numberUnder(decimal === '.' ? ',' : '.', written);
  if (other === undefined || other === own) return own;
  if (own !== undefined) onDoubt?.(decimal === '.' ? 'guessedPoint' : 'guessedComma');
  else if (basis === 'given' || basis === 'shown') onDoubt?.('otherNotation');
  return own ?? other;
}

/** The text of a value that is a number already, with a further zero if its point could pass for one of thousands. */
export function unmistakable(digits: string, decimal: DecimalMark | undefined): string {
  return decimal === ',' && /^-?[1-9]\d{0,2}\.\d{3}$/.test(digits) ? `${digits}0` : digits;
}

/** An end of a range, or a point, as the addon reads it. What that reads rightly as it is stays so. */
export function spellPlace(text: string, notation: Notation, onDoubt: OnDoubt): string {
  return notation.kind === 'date' ? spellDate(text, notation, onDoubt) : (spellNumber(text, notation, onDoubt) ?? text);
}

/** Whether `spellPlace` surely has nothing to do for the text in a span, as for any integer or ISO 8601. */
export function isPlainPlace(bytes: Uint8Array, start: number, end: number, notation: Notation): boolean {
  const at = afterDigits(bytes, bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start, end);
  if (at >= end) return true;
  if (notation.kind === 'date') return at === start ? bytes[at] !== SPACE : at > start + 2;
  // Only with three digits after it can a point separate thousands.
  const { decimal, basis } = notation;
  const isGuess = end - at === 4 && (basis === 'guessed' || (basis === 'standard' && bytes[end - 1] === ZERO));
  if (bytes[at] !== POINT || decimal !== '.' || isGuess) return false;
  return afterDigits(bytes, at + 1, end) === end;
}

/**
 * Appends the place that `spellPlace` would give for the usual cell of an export, without making a string, which costs
 * more than the lookup. For any other cell, and any that is in doubt, it returns false and leaves `out` at some length.
 */
export function writeUsualPlace(
  out: ByteWriter,
  bytes: Buffer,
  start: number,
  end: number,
  notation: Notation,
): boolean {
  if (notation.kind === 'date') return writeUsualDate(out, bytes, start, end, notation.dateOrder);
  if (notation.basis === 'guessed' || notation.basis === 'standard') return false;
  const mark = notation.decimal === '.' ? POINT : COMMA;
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = afterDigits(bytes, first, end);
  if (at === first) return false;
  const mayGroup = at - first <= 3 && bytes[first] !== ZERO;
  out.writeBytes(bytes, start, at);
  for (; mayGroup && bytes[at] === POINT + COMMA - mark && afterDigits(bytes, at + 1, end) === at + 4; at += 4) {
    out.writeBytes(bytes, at + 1, at + 4);
  }
  if (at === end) return true;
  out.writeByte(POINT);
  out.writeBytes(bytes, at + 1, end);
  return bytes[at] === mark && afterDigits(bytes, at + 1, end) === end;
}

/** A day and a month of two digits each, and a year of four. */
function writeUsualDate(out: ByteWriter, bytes: Buffer, start: number, end: number, order?: DateOrder): boolean {
  const year = start + 6;
  const isField = (at: number) =>
    afterDigits(bytes, at, end) === at + 2 && (bytes[at + 2] === POINT || bytes[at + 2] === SLASH);
  if (order === undefined || !isField(start) || !isField(start + 3) || afterDigits(bytes, year, end) !== year + 4)
    return false;
  const [day, month] = order === 'dmy' ? [start, start + 3] : [start + 3, start];
  out.writeBytes(bytes, year, year + 4);
  for (const field of [month, day]) {
    out.writeByte(MINUS);
    out.writeBytes(bytes, field, field + 2);
  }
  out.writeBytes(bytes, year + 4, end);
  return 10 * (bytes[month] - ZERO) + bytes[month + 1] - ZERO <= 12;
}

function spellDate(text: string, { dateOrder, basis }: Notation, onDoubt: OnDoubt): string {
  const [, first, second, year, rest] = DATE.exec(text) ?? [];
  if (year === undefined) return text;
  const isNamed = /\D/.test(second);
  const only = isNamed ? 'dmy' : onlyOrder(Number(first), Number(second));
  if (!isNamed && only && dateOrder && only !== dateOrder) onDoubt('otherNotation');
  if (year.length === 4 && (only || Number(first) === Number(second))) return text;
  // With two digits the year could come first, which only the user can rule out.
  if (dateOrder === undefined || (year.length === 2 && basis !== 'given')) {
    onDoubt('unorderedDate');
    return text;
  }
  const [day, month] = (only ?? dateOrder) === 'dmy' ? [first, second] : [second, first];
  const century = year.length === 4 ? '' : Number(year) < FIRST_SHORT_YEAR ? '20' : '19';
  return `${century}${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}${rest}`;
}

function onlyOrder(first: number, second: number): DateOrder | undefined {
  return first > 12 && second <= 12 ? 'dmy' : second > 12 && first <= 12 ? 'mdy' : undefined;
}

/** A cell without its currency, and with a plain minus, plain spaces and plain digits. */
function bare(cell: string): string {
  if (/^[-\d.,]*$/.test(cell)) return cell;
  const text = cell.normalize('NFKC').replace(/ ?\p{Sc} ?/u, (sign, at, whole) => {
    const isInside = /\d/.test(whole.slice(0, at)) && /\d/.test(whole.slice(at));
    return isInside ? sign : '';
  });
  return text.trim().replace(/^−|^\((.*)\)$/, '-$1');
}

function numberUnder(mark: DecimalMark, text: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = ''] = NUMBER[mark].exec(text) ?? [];
  if (whole === undefined || (whole === '' && fraction.length < 2)) return undefined;
  return sign + whole.replace(/\D/g, '') + fraction.replace(',', '.') + exponent;
}

function afterDigits(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) at++;
  return at;
}
