import { option } from '../../remedies.js';
import { type Notation, type OnDoubt, spellNumber } from '../../values/notation.js';
import { LineFault, quoted } from './faults.js';

/** Reads a weight from a cell or a field. Nothing at all is 0. */
export function readWeight(value: unknown, notation: Notation, onDoubt?: OnDoubt): number {
  if (value === undefined || value === null) return 0;
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  const text = String(value).trim();
  if (text === '') return 0;
  const mark = notation.decimal;
  const other = mark === '.' ? ',' : '.';
  const under = (given: Notation, onOwnDoubt?: OnDoubt) =>
    typeof value === 'string' ? wholeNumber(spellNumber(text, given, onOwnDoubt)) : undefined;
  const otherwise = () => under({ ...notation, decimal: other });
  // A guess is no risk where the other reading is no weight.
  const weight = under(notation, (doubt) => otherwise() !== undefined && onDoubt?.(doubt));
  if (weight !== undefined) return weight;
  const remedy =
    otherwise() !== undefined
      ? `If '${mark}' separates thousands here, pass ${option('decimal', other)}`
      : `Round or clear it, or choose another column with ${option('weight')}`;
  throw new LineFault('BAD_INPUT', `the weight ${quoted(text)} is not a whole number from 0 to 2^53 - 1. ${remedy}.`);
}

/** Works on the digits, because a double would round away a small fraction or the excess over 2^53. */
function wholeNumber(spelled = ''): number | undefined {
  const [, whole, fraction = '', exponent = '0'] = /^\+?(\d+)(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/i.exec(spelled) ?? [];
  if (whole === undefined) return undefined;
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
