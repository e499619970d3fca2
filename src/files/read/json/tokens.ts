/** What the tokens of a `Tape` stand for. */
import { TextBytes } from '../../../values/text-bytes.js';
import { MINUS, POINT, ZERO } from '../text/bytes.js';
import { parseRecord } from './parse.js';
import { NONE, type Tape } from './tape.js';

/** A double holds any integer of this many digits, and any such power of ten. So their quotient is rightly rounded. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** What `parseRecord` makes of a token. */
export function valueOfToken(tape: Tape, token: number): unknown {
  const { source } = tape;
  const start = tape.start(token);
  const end = tape.end(token);
  return shortNumber(source.bytes, start, end) ?? parseRecord(source.text(start, end));
}

/** The bytes of a name where it has no escape. Half a surrogate pair cannot do without, and gets a byte that no text has. */
export function spellingOf(name: string): TextBytes {
  return new TextBytes(name.isWellFormed() ? Buffer.from(name) : Buffer.of(0xff));
}

/** Sorts the members of one object after another by name. */
export class Members {
  /** Those given, and then the others as they come. */
  readonly names: string[] = [];
  /** For each name, its token in the latest object, or `NONE`. Of two members with one name, the last counts. */
  readonly found: number[] = [];
  readonly #places = new Map<string, number>();
  readonly #spellings: TextBytes[] = [];
  /** The place of each member's name in the latest object. The next most likely has the same. */
  readonly #guesses: number[] = [];

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.placeOf(name);
  }

  /** Adds the name if it is new. */
  placeOf(name: string): number {
    if (!this.#places.has(name)) {
      this.#places.set(name, this.names.push(name) - 1);
      this.#spellings.push(spellingOf(name));
      this.found.push(NONE);
    }
    return this.#places.get(name) as number;
  }

  /** What `found` has for a name. */
  tokenOf(name: string): number {
    return this.found[this.#places.get(name) ?? this.placeOf(name)];
  }

  /** Fills `found` for the token `object`. */
  match(tape: Tape, object: number): void {
    const { found } = this;
    const guesses = this.#guesses;
    for (let place = 0; place < found.length; place++) found[place] = NONE;
    for (let member = object + 1, count = 0; member < tape.after(object); member = tape.after(member), count++) {
      const canGuess = count < guesses.length && !tape.isNameEscaped(member);
      if (!canGuess || !tape.isSpelt(member, this.#spellings[guesses[count]])) {
        guesses[count] = this.placeOf(
          JSON.parse(tape.source.text(tape.nameStart(member) - 1, tape.nameEnd(member) + 1)),
        );
      }
      found[guesses[count]] = member;
    }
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
