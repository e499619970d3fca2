/** What the tokens of a `Tape` stand for. */
import { MINUS, OPEN_ARRAY, OPEN_OBJECT, POINT, ZERO } from '../text/bytes.js';
import { type Fields, setField } from './fields.js';
import { NONE, type Tape } from './tape.js';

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

/** Sorts the members of one object after another by name. */
export class Members {
  /** Those given, and then the others as they come. */
  readonly names: string[] = [];
  /** For each name, its token in the latest object, or `NONE`. Of two members with one name, the last counts. */
  readonly found: number[] = [];
  /** The place of each member's name in the latest object. The next most likely has the same. */
  readonly places: number[] = [];
  readonly #placesByName = new Map<string, number>();
  readonly #spellings: Buffer[] = [];

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.placeOf(name);
  }

  /** Adds the name if it is new. */
  placeOf(name: string): number {
    if (!this.#placesByName.has(name)) {
      this.#placesByName.set(name, this.names.push(name) - 1);
      this.#spellings.push(Buffer.from(JSON.stringify(name).slice(1, -1)));
      this.found.push(NONE);
    }
    return this.#placesByName.get(name) as number;
  }

  /** What `found` has for a name. */
  tokenOf(name: string): number {
    return this.found[this.#placesByName.get(name) ?? this.placeOf(name)];
  }

  /** Fills `found` and `places` for the token `object`, and says whether its names differ from the last one's. */
  match(tape: Tape, object: number): boolean {
    const { found, places } = this;
    for (let at = 0; at < places.length; at++) found[places[at]] = NONE;
    let differs = false;
    let count = 0;
    for (let member = object + 1; member < tape.after(object); member = tape.after(member), count++) {
      if (count === places.length || !tape.isSpelt(member, this.#spellings[places[count]])) {
        places[count] = this.placeOf(tape.name(member));
        differs = true;
      }
      found[places[count]] = member;
    }
    if (count === places.length) return differs;
    places.length = count;
    return true;
  }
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
