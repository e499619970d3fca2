/** What the tokens of a `Tape` stand for. */
import { MINUS, OPEN_ARRAY, OPEN_OBJECT, POINT, ZERO } from '../text/bytes.js';
import { type Fields, setField } from './fields.js';
import type { Tape } from './tape.js';

/** A double holds any integer of this many digits, and any such power of ten. So their quotient is rightly rounded. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/**
 * The value of a token, on a tape of every level. An integer beyond 2^53 becomes a `bigint`, where `JSON.parse` alone
 * would round it.
 */
export function valueOfToken(tape: Tape, token: number): unknown {
  if (!tape.isSpecial(token))
    return shortNumber(tape.bytes, tape.start(token), tape.end(token)) ?? JSON.parse(tape.text(token));
  if (tape.opener(token) === OPEN_ARRAY) return tape.inside(token).map((item) => valueOfToken(tape, item));
  if (tape.opener(token) === OPEN_OBJECT) {
    const object: Fields = {};
    for (const member of tape.inside(token)) setField(object, tape.name(member), valueOfToken(tape, member));
    return object;
  }
  const text = tape.text(token);
  const number = Number(text);
  return /\d/.test(text) && !Number.isSafeInteger(number) ? BigInt(text) : number;
}

/** The token, if it is a number of few digits with no exponent. */
function shortNumber(bytes: Buffer, start: number, end: number): number | undefined {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (end - first > EXACT_DIGITS) return undefined;
  let units = 0;
  let decimals = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) units = 10 * units + digit;
    else if (bytes[at] === POINT) decimals = end - at - 1;
    else return undefined;
  }
  return (first === start ? units : -units) / POWERS[decimals];
}
