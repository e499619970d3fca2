// The two types of 128 bits, which travel in halves.
import type { Cell, Codec } from './codec.js';

function split(bits: bigint): Cell {
  return { value: { case: 'low128', value: BigInt.asUintN(64, bits) }, high128: BigInt.asUintN(64, bits >> 64n) };
}

function join({ value, high128 = 0n }: Cell): bigint {
  return (high128 << 64n) | (value.value as bigint);
}

/**
 * Which byte of a UUID's text each byte of its 128-bit number is, from the most significant. The number is
 * little-endian, and so, within it, are the text's first three groups, as in a Microsoft GUID.
 */
const UUID_ORDER = [15, 14, 13, 12, 11, 10, 9, 8, 6, 7, 4, 5, 0, 1, 2, 3];

/** Uuid, as its usual text. */
export const uuidCodec: Codec = {
  name: 'Uuid',
  decode(cell) {
    const digits = join(cell).toString(16).padStart(32, '0');
    const bytes = Buffer.alloc(16);
    for (const [from, byte] of Buffer.from(digits, 'hex').entries()) bytes[UUID_ORDER[from]] = byte;
    return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  },
  encode(value) {
    if (typeof value !== 'string' || !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value)) return undefined;
    const bytes = Buffer.from(value.replaceAll('-', ''), 'hex');
    return split(BigInt(`0x${Buffer.from(UUID_ORDER.map((from) => bytes[from])).toString('hex')}`));
  },
};

/** Decimals have at most 35 digits, and the numbers just beyond stand for these. */
const SPECIAL_DECIMALS = new Map([
  ['inf', 10n ** 35n],
  ['-inf', -(10n ** 35n)],
  ['nan', 10n ** 35n + 1n],
]);

/** Decimal, as text with `scale` digits after the point. It travels as a signed count of its least digit. */
export function decimalCodec(precision: number, scale: number): Codec {
  return {
    name: `Decimal(${precision},${scale})`,
    decode(cell) {
      const units = BigInt.asIntN(128, join(cell));
      for (const [word, special] of SPECIAL_DECIMALS) if (units === special) return word;
      const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
      const magnitude = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
      return units < 0n ? `-${magnitude}` : magnitude;
    },
    encode(value) {
      if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return undefined;
      const special = SPECIAL_DECIMALS.get(String(value));
      if (special !== undefined) return split(special);

      const parts = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i.exec(String(value));
      if (!parts) return undefined;
      const [, sign, whole, fraction = '', exponent = '0'] = parts;
      const shift = scale + Number(exponent) - fraction.length;
      const scaled = BigInt(whole + fraction) * 10n ** BigInt(Math.max(shift, 0));
      const divisor = 10n ** BigInt(Math.max(-shift, 0));
      const units = scaled / divisor;
      if (scaled % divisor !== 0n || units >= 10n ** BigInt(precision)) return undefined;
      return split(sign ? -units : units);
    },
  };
}
