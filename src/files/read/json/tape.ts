import { addon } from '../../../addon.js';
import { TextBytes } from '../../../values/text-bytes.js';
import { MAX_NESTING } from '../faults.js';

/** In place of a token, where there is none. */
export const NONE = -1;

/** The words of a token, and its flags. Mirrors `JsonToken` in native/text/json_tape.h. */
const [START, END, AFTER, FLAGS, NAME_START, NAME_END, TOKEN_WORDS] = [0, 1, 2, 3, 4, 5, 6];
const [ESCAPED, NAME_ESCAPED, NOT_JSON] = [1, 2, 4];

/** Enough for a few hundred lines, and few enough to stay in cache. */
const USUAL_TOKENS = 2048;

/** With which only `null` starts. */
const N = 'n'.charCodeAt(0);

/**
 * Walks lines of JSON, and says where each of their values lies, without making any. A value is known by its *token*,
 * a number that lasts as long as its line. Those inside it are from the next on, up to the one `after` it.
 */
export class Tape {
  readonly source: TextBytes;
  /** The token of the whole line. */
  root = NONE;
  /** Where the next line starts. */
  offset = 0;
  #words = new Int32Array(USUAL_TOKENS * TOKEN_WORDS);
  #count = 0;

  constructor(lines: Uint8Array) {
    this.source = new TextBytes(lines);
  }

  /** Moves to the next line; false after the last. */
  next(): boolean {
    if (this.offset === this.source.bytes.length) return false;
    this.root = this.root === NONE ? 0 : this.after(this.root);
    if (this.root === this.#count) this.#readAhead();
    this.offset = this.nameEnd(this.root);
    return true;
  }

  /** Whether the line is one value, which `parseRecord` then takes too. If not, its token spans the whole line. */
  isJson(): boolean {
    return !this.#has(this.root, NOT_JSON);
  }

  start(token: number): number {
    return this.#words[token * TOKEN_WORDS + START];
  }

  end(token: number): number {
    return this.#words[token * TOKEN_WORDS + END];
  }

  after(token: number): number {
    return this.#words[token * TOKEN_WORDS + AFTER];
  }

  /** The first byte of a value, which tells its type. */
  opener(token: number): number {
    return this.source.bytes[this.start(token)];
  }

  isNull(token: number): boolean {
    return this.opener(token) === N;
  }

  /** Whether it is a string that has an escape. */
  isEscaped(token: number): boolean {
    return this.#has(token, ESCAPED);
  }

  /** Where the name of a member starts and ends, inside its quotes. */
  nameStart(token: number): number {
    return this.#words[token * TOKEN_WORDS + NAME_START];
  }

  nameEnd(token: number): number {
    return this.#words[token * TOKEN_WORDS + NAME_END];
  }

  isNameEscaped(token: number): boolean {
    return this.#has(token, NAME_ESCAPED);
  }

  /** Whether the name of a member is written as just these bytes. */
  isSpelt(token: number, name: TextBytes): boolean {
    return this.source.equals(this.nameStart(token), this.nameEnd(token), name);
  }

  #has(token: number, flag: number): boolean {
    return (this.#words[token * TOKEN_WORDS + FLAGS] & flag) !== 0;
  }

  #readAhead(): void {
    this.root = 0;
    for (;;) {
      this.#count = addon.readJson(this.source.bytes, this.offset, MAX_NESTING, this.#words);
      if (this.#count > 0) return;
      this.#words = new Int32Array(2 * this.#words.length);
    }
  }
}
