import type { ByteWriter } from './byte-writer.js';

const [MINUS, POINT, ZERO] = Buffer.from('-.0');

/** With no more decimals than this, no number is small enough for JavaScript to give it an exponent. */
const MOST_DECIMALS = 6;
const MOST_UNITS = 2 ** 31 - 1;

/**
 * Appends what `String` makes of a number of few digits, and says whether it was one. That is several times as fast.
 * No two decimals of up to 15 digits are the same double, so one that gives `value` is also its shortest.
 */
export function writeShortNumber(value: number, out: ByteWriter): boolean {
  const size = Math.abs(value);
  for (let decimals = 0, scale = 1; decimals <= MOST_DECIMALS && size * scale <= MOST_UNITS; decimals++, scale *= 10) {
    const units = Math.round(size * scale);
    if (units / scale !== size) continue;
    if (value < 0) out.writeByte(MINUS);
    writeUnits(units | 0, decimals, out);
    return true;
  }
  return false;
}

function writeUnits(units: number, decimals: number, out: ByteWriter): void {
  let digits = 1;
  for (let power = 10; power <= units || digits <= decimals; power *= 10) digits++;
  out.skip(decimals > 0 ? digits + 1 : digits);
  const { bytes } = out;
  for (let digit = 0, rest = units, at = out.length; digit < digits; digit++) {
    if (digit === decimals && digit > 0) bytes[--at] = POINT;
    const tens = (rest / 10) | 0;
    bytes[--at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
}
