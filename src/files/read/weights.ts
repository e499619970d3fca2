import { option } from '../../remedies.js';
import { LineFault, quoted } from './faults.js';

/** The character before a number's fraction. The other of the two separates thousands. */
export type DecimalMark = '.' | ',';

/** The whole part (plain, in thousands, or in lakhs), the fraction and the exponent, under each decimal mark. */
const NUMBER = {
  '.': /^\+?(\d+|[1-9]\d{0,2}(?:(?:[, '’_]\d{2,3})*[, '’_]\d{3}))(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/i,
  ',': /^\+?(\d+|[1-9]\d{0,2}(?:[. '’_]\d{3})+)(?:,(\d*))?(?:e([-+]?\d{1,3}))?$/i,
};

/** The decimal mark that the first of `cells` with only one reading shows: `1.234.567` does, `1.234` does not. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | undefined {
  for (const cell of cells) {
    const marks = (['.', ','] as const).filter((mark) => NUMBER[mark].test(cell.normalize('NFKC')));
    if (marks.length === 1) return marks[0];
  }
  return undefined;
}

/** Reads a weight from a cell or a field. Nothing at all is 0. `mark` settles text that could be read either way. */
export function readWeight(value: unknown, mark: DecimalMark): number {
  if (value === undefined || value === null) return 0;
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  // This turns no-break spaces into plain ones, and full-width digits too.
  const text = String(value).normalize('NFKC').trim();
  if (text === '') return 0;
  const other = mark === '.' ? ',' : '.';
  const weight =
    typeof value === 'string' ? wholeNumber(NUMBER[mark].exec(text) ?? NUMBER[other].exec(text)) : undefined;
  if (weight !== undefined) return weight;
  const remedy =
    typeof value === 'string' && wholeNumber(NUMBER[other].exec(text)) !== undefined
      ? `If '${mark}' separates thousands here, pass ${option('decimal', other)}`
      : `Round or clear it, or choose another column with ${option('weight')}`;
  throw new LineFault('BAD_INPUT', `the weight ${quoted(text)} is not a whole number from 0 to 2^53 - 1. ${remedy}.`);
}

/** Works on the digits, because a double would round away a small fraction or the excess over 2^53. */
function wholeNumber(parts: RegExpExecArray | null): number | undefined {
  if (parts === null) return undefined;
  const [, grouped, fraction = '', exponent = '0'] = parts;
  const whole = grouped.replace(/\D/g, '');
  const point = Math.max(0, whole.length + Number(exponent));
  const digits = (whole + fraction).padEnd(point, '0');
  const weight = Number(digits.slice(0, point));
  return Number.isSafeInteger(weight) && !/[1-9]/.test(digits.slice(point)) ? weight : undefined;
}

/** The number that up to 15 plain digits spell, or -1 for anything else. */
export function plainWeight(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > 15) return -1;
  let weight = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit < 0 || digit > 9) return -1;
    weight = weight * 10 + digit;
  }
  return weight;
}
