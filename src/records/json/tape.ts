import * as spans from '../../values/text-bytes.js';
import { MAX_NESTING } from '../faults.js';
import * as ascii from '../text/bytes.js';

const { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE, SPACE, TAB } = ascii;
const { MINUS, NINE, PLUS, POINT, ZERO } = ascii;
const { markOdd } = spans;

/** In place of an offset or a token, where there is none. */
export const NONE = -1;

const WORDS = ['null', 'true', 'false', 'NaN', 'Infinity', '-Infinity'].map((word) => Buffer.from(word));
const [A, E, F, N, U] = Buffer.from('aefnu');
/** Set in a lower-case letter, and in no capital. */
const LOWER = 0x20;
const ESCAPES = Buffer.from('"\\/bfnrt');

/** One value of a line. Those inside it follow it on the tape. */
export class Token {
  start = 0;
  end = 0;
  /** The place on the tape after all that it holds. */
  next = 0;
  /** Whether it is a string that has an escape. */
  escaped = false;
  /** For a member of an object, what stands between the quotes of its name, and whether that has an escape. */
  nameStart = 0;
  nameEnd = 0;
  nameEscaped = false;
}

/**
 * Checks a line of JSON, and notes where each of its values lies, without making any. It passes nothing that
 * `parseRecord` refuses. The text must end with a line end, which stops every loop.
 */
export class Tape {
  readonly source: spans.TextBytes;
  /** The first is the whole value. They are used again for the next line. */
  readonly tokens: Token[] = [];
  #count = 0;
  #escaped = false;

  constructor(source: spans.TextBytes) {
    this.source = source;
  }

  /** Reads the value at `start` or after the blanks there. Returns where the blanks after it end, or `NONE`. */
  read(start: number): number {
    this.#count = 0;
    return this.#value(this.#nextToken(), start, 0);
  }

  #nextToken(): Token {
    if (this.#count === this.tokens.length) this.tokens.push(new Token());
    return this.tokens[this.#count++];
  }

  #value(token: Token, from: number, depth: number): number {
    const { bytes } = this.source;
    const start = afterBlanks(bytes, from);
    const first = bytes[start];
    let end: number;
    if (first === QUOTE) end = this.#string(start);
    else if (first === OPEN_OBJECT) end = this.#items(start, CLOSE_OBJECT, depth + 1);
    else if (first === OPEN_ARRAY) end = this.#items(start, CLOSE_ARRAY, depth + 1);
    else end = afterNumber(bytes, start);
    if (end === NONE) end = this.#word(start);
    token.start = start;
    token.end = end;
    token.next = this.#count;
    token.escaped = first === QUOTE && this.#escaped;
    return end === NONE ? NONE : afterBlanks(bytes, end);
  }

  #items(open: number, close: number, depth: number): number {
    const { bytes } = this.source;
    if (depth > MAX_NESTING) return NONE;
    let at = afterBlanks(bytes, open + 1);
    if (bytes[at] === close) return at + 1;
    for (; ; at++) {
      const token = this.#nextToken();
      if (close === CLOSE_OBJECT) at = this.#name(token, at);
      if (at !== NONE) at = this.#value(token, at, depth);
      if (at === NONE) return NONE;
      if (bytes[at] !== COMMA) return bytes[at] === close ? at + 1 : NONE;
    }
  }

  #name(token: Token, from: number): number {
    const { bytes } = this.source;
    const start = afterBlanks(bytes, from);
    const end = bytes[start] === QUOTE ? this.#string(start) : NONE;
    if (end === NONE) return NONE;
    token.nameStart = start + 1;
    token.nameEnd = end - 1;
    token.nameEscaped = this.#escaped;
    const colon = afterBlanks(bytes, end);
    return bytes[colon] === COLON ? colon + 1 : NONE;
  }

  #string(open: number): number {
    const { bytes, view } = this.source;
    const lastWord = bytes.length - 4;
    this.#escaped = false;
    for (let at = open + 1; ; at++) {
      let marks = 0;
      for (; marks === 0 && at <= lastWord; at += 4) marks = markOdd(view.getInt32(at, true), 0x5c5c5c5c);
      if (marks !== 0) at -= 1 + (Math.clz32(marks & -marks) >> 3);
      const byte = bytes[at];
      if (byte === QUOTE) return at + 1;
      if (byte < SPACE) return NONE;
      if (byte !== BACKSLASH) continue;
      this.#escaped = true;
      at++;
      if (bytes[at] === U ? !areFourHex(bytes, at + 1) : !ESCAPES.includes(bytes[at])) return NONE;
    }
  }

  #word(start: number): number {
    for (const word of WORDS) if (this.source.equals(start, start + word.length, word)) return start + word.length;
    return NONE;
  }
}

/** Whether the token number `index` is `null`. */
export function isNull({ source, tokens }: Tape, index: number): boolean {
  return source.bytes[tokens[index].start] === N;
}

function afterBlanks(bytes: Buffer, from: number): number {
  let at = from;
  while (bytes[at] === SPACE || bytes[at] === TAB) at++;
  return at;
}

function afterNumber(bytes: Buffer, start: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = bytes[first] === ZERO ? first + 1 : afterDigits(bytes, first);
  if (at !== NONE && bytes[at] === POINT) at = afterDigits(bytes, at + 1);
  if (at === NONE || (bytes[at] | LOWER) !== E) return at;
  return afterDigits(bytes, bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
}

/** There must be at least one. */
function afterDigits(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] >= ZERO && bytes[at] <= NINE) at++;
  return at > start ? at : NONE;
}

function areFourHex(bytes: Buffer, start: number): boolean {
  for (let at = start; at < start + 4; at++) {
    const letter = bytes[at] | LOWER;
    if (!(bytes[at] >= ZERO && bytes[at] <= NINE) && !(letter >= A && letter <= F)) return false;
  }
  return true;
}
