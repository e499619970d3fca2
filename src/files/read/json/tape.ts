import { addon } from '../../../addon.js';
import { type LineFault, MAX_NESTING } from '../faults.js';
import { asBuffer } from '../text/bytes.js';
import { Fault, notJson, SHOWN_BYTES } from './syntax.js';

/** The words of a token, and its flags. Mirrors `JsonToken` in native/json/lexer.h. */
const [START, END, AFTER, FLAGS, NAME_START, NAME_END, TOKEN_WORDS] = [0, 1, 2, 3, 4, 5, 6];
const [NAME_ESCAPED, SPECIAL, FAULT_SHIFT] = [2, 4, 8];

/** What a root is of the text. Mirrors `JsonFraming` in native/json/scanner.h. */
const [LINE, WHOLE, ITEM] = [0, 1, 2];

/** Enough for a few hundred lines, and few enough to stay in cache. */
const USUAL_TOKENS = 2048;

/**
 * Checks lines of JSON, and says where their values lie, without making any. A value is known by its *token*, a number
 * that lasts as long as its line. Those inside it are from the next on, up to the one `after` it.
 */
export class Tape {
  readonly bytes: Buffer;
  /** The token of the whole line, less the white space around it. */
  root = 0;
  /** Where the next line starts. */
  offset = 0;
  readonly #levels: number;
  readonly #framing: number;
  #words: Int32Array;
  #count = 0;

  /** By default every value gets a token. Given `levels`, only the members of objects do, so far below the root. */
  constructor(lines: Uint8Array, levels = MAX_NESTING, framing = LINE) {
    this.bytes = asBuffer(lines);
    this.#levels = levels;
    this.#framing = framing;
    this.#words = new Int32Array(Math.min(USUAL_TOKENS, 2 + (lines.length >> 4)) * TOKEN_WORDS);
  }

  /** A tape whose root is all of `text`, which may have many lines. */
  static whole(text: Uint8Array, levels?: number): Tape {
    const tape = new Tape(text, levels, WHOLE);
    tape.#readAhead();
    return tape;
  }

  /** A tape that has the items of an `array` in place of lines. That must be JSON, as far as it goes. */
  static items(array: Uint8Array): Tape {
    return new Tape(array.subarray(1), 0, ITEM);
  }

  /** Moves to the next line; false after the last. */
  next(): boolean {
    if (this.offset === this.bytes.length) return false;
    this.root = this.after(this.root);
    if (this.root === this.#count) this.#readAhead();
    this.offset = this.#word(this.root, NAME_END);
    return true;
  }

  /** Why the root is not one value. Its token then spans the whole line. */
  get fault(): number {
    return this.#word(this.root, FLAGS) >> FAULT_SHIFT;
  }

  isJson(): boolean {
    return this.fault === Fault.None;
  }

  /** The error for a root that is not JSON. */
  error(): LineFault {
    const end = this.offset || this.bytes.length;
    const from = (start: number) => this.bytes.toString(undefined, start, Math.min(end, start + SHOWN_BYTES)).trimEnd();
    const [start, at] = [this.start(this.root), this.#word(this.root, NAME_START)];
    return notJson(this.fault, from(start), from(at), at - start);
  }

  start(token: number): number {
    return this.#word(token, START);
  }

  end(token: number): number {
    return this.#word(token, END);
  }

  after(token: number): number {
    return this.#word(token, AFTER);
  }

  /** The tokens of an array's items, or of an object's members. */
  inside(token: number): number[] {
    const tokens = [];
    for (let inner = token + 1; inner < this.after(token); inner = this.after(inner)) tokens.push(inner);
    return tokens;
  }

  /** A value as it is written, not copied. */
  span(token: number): Buffer {
    return this.bytes.subarray(this.start(token), this.end(token));
  }

  text(token: number): string {
    return this.bytes.toString(undefined, this.start(token), this.end(token));
  }

  /** The first byte of a value, which tells its type. */
  opener(token: number): number {
    return this.bytes[this.start(token)];
  }

  /** Whether `JSON.parse` cannot make it, as where it holds `NaN` or a long integer. */
  isSpecial(token: number): boolean {
    return (this.#word(token, FLAGS) & SPECIAL) !== 0;
  }

  /** The name of a member. */
  name(token: number): string {
    const spelling = this.bytes.toString(undefined, this.#word(token, NAME_START), this.#word(token, NAME_END));
    return this.#word(token, FLAGS) & NAME_ESCAPED ? JSON.parse(`"${spelling}"`) : spelling;
  }

  /** Whether the names of an object's members are written as just these bytes, in this order. */
  hasNames(object: number, spellings: readonly Uint8Array[]): boolean {
    let member = object + 1;
    for (const spelling of spellings) {
      if (member === this.after(object) || !this.#isSpelt(member, spelling)) return false;
      member = this.after(member);
    }
    return member === this.after(object);
  }

  #isSpelt(token: number, spelling: Uint8Array): boolean {
    const start = this.#word(token, NAME_START);
    if (this.#word(token, NAME_END) - start !== spelling.length) return false;
    for (let at = 0; at < spelling.length; at++) if (this.bytes[start + at] !== spelling[at]) return false;
    return true;
  }

  #word(token: number, word: number): number {
    return this.#words[token * TOKEN_WORDS + word];
  }

  #readAhead(): void {
    this.root = 0;
    for (;;) {
      this.#count = addon.readJson(this.bytes, this.offset, this.#framing, this.#levels, this.#words);
      if (this.#count > 0) return;
      this.#words = new Int32Array(2 * this.#words.length);
    }
  }
}
