import { LookasideError } from '../../../errors.js';
import { option } from '../../../remedies.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { listNames } from '../columns.js';
import { LineFault, MAX_NESTING, quoted } from '../faults.js';
import * as ascii from '../text/bytes.js';
import { ROOT, severalArrays } from './document.js';
import { cutShort, tooDeep } from './parse.js';

const { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE, SPACE } = ascii;

/** A name longer than this is in no path that anyone types, and the arrays beyond so many in no message. */
const MAX_NAME_BYTES = 1024;
const LISTED_ARRAYS = 41;

/**
 * Takes the records at a path out of JSON documents, as arrays, without holding more than a piece. Where the path leads
 * to an object, each member becomes the record `{ key, value }`. Like `toJsonLines`, it leaves the syntax unchecked.
 */
export class Selector {
  /** Whether the records are the members of an object. Known by the time the first comes out. */
  isMap = false;
  readonly #path: string;
  readonly #file: string;
  /** Whether the path was guessed from the start of the file, so that the rest must bear it out. */
  readonly #guessed: boolean;
  readonly #out = new ByteWriter(1 << 16);
  /** Outside the records: the member's name or the item's index in each open bracket, and the name being read. */
  readonly #place: (string | number)[] = [];
  #name: number[] = [];
  /** The other arrays of objects. */
  readonly #others = new Set<string>();
  #found = false;
  /** The brackets open from that of the records on; 0 outside them. */
  #depth = 0;
  #inString = false;
  #escaped = false;
  /** The last byte outside a string that was not a space. */
  #last = 0;

  constructor(path: string, guessed: boolean, file: string) {
    this.#path = path;
    this.#guessed = guessed;
    this.#file = file;
  }

  /** A piece lasts until the next is asked for. */
  async *select(text: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const piece of text) {
      this.#out.clear();
      try {
        this.#read(piece);
      } finally {
        yield this.#out.written();
      }
    }
    if (this.#depth > 0 || this.#place.length > 0) throw cutShort();
    if (this.#found) return;
    const others = `Its arrays of objects are ${listNames([...this.#others])}`;
    throw new LookasideError('BAD_INPUT', `${this.#file} has no array or object at ${quoted(this.#path)}. ${others}.`);
  }

  #read(piece: Buffer): void {
    /** Where the bytes start that are to be copied as they are, inside the records. */
    let from = 0;
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      if (this.#inString) {
        this.#inString = this.#escaped || byte !== QUOTE;
        this.#escaped = !this.#escaped && byte === BACKSLASH;
        if (this.#depth === 0 && this.#name.length < MAX_NAME_BYTES) this.#name.push(byte);
        continue;
      }
      if (byte <= SPACE) continue;
      this.#inString = byte === QUOTE;
      const outside = this.#depth === 0;
      const replacement = outside ? this.#around(byte) : this.#within(byte);
      this.#last = byte;
      if (replacement === undefined) continue;
      if (!outside) this.#out.writeBytes(piece, from, at);
      this.#out.writeText(replacement);
      from = at + 1;
    }
    if (this.#depth > 0) this.#out.writeBytes(piece, from);
  }

  /** Follows a byte among the records, and gives what it is to be replaced with, if anything. */
  #within(byte: number): string | undefined {
    if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.#depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      if (--this.#depth === 0) return this.isMap && this.#last !== OPEN_OBJECT && this.#last !== COMMA ? '}]' : ']';
    } else if (this.isMap && this.#depth === 1) {
      if (byte === QUOTE && this.#last !== COLON) return '{"key":"';
      if (byte === COLON) return ',"value":';
      if (byte === COMMA) return '},';
    }
    return undefined;
  }

  /** Follows a byte outside the records, and gives their opening bracket when it comes. */
  #around(byte: number): string | undefined {
    const place = this.#place;
    const step = place.at(-1);
    if (byte === QUOTE) this.#name = [QUOTE];
    else if (byte === COLON && typeof step === 'string') place[place.length - 1] = nameOf(this.#name);
    else if (byte === COMMA && typeof step === 'number') place[place.length - 1] = step + 1;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) place.pop();
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) return this.#open(byte === OPEN_OBJECT);
    return undefined;
  }

  #open(isObject: boolean): string | undefined {
    const place = this.#place;
    if (this.#guessed && this.#found && place.length === 0) {
      const remedy = `If each is a record, pass ${option('format', 'jsonl')}; else ${option('records', this.#path)}`;
      throw new LineFault('BAD_INPUT', `another document follows the first. ${remedy}.`);
    }
    if ((place.length === 0 ? ROOT : place.join('.')) === this.#path) {
      this.#found = true;
      this.isMap = isObject;
      this.#depth = 1;
      return '[';
    }
    if (
      isObject &&
      this.#last === OPEN_ARRAY &&
      place.findIndex((step) => typeof step === 'number') === place.length - 1
    ) {
      if (this.#others.size < LISTED_ARRAYS) this.#others.add(place.slice(0, -1).join('.') || ROOT);
      if (this.#guessed) throw severalArrays(this.#file, [this.#path, ...this.#others]);
    }
    if (place.push(isObject ? '' : 0) > MAX_NESTING) throw tooDeep();
    return undefined;
  }
}

function nameOf(literal: number[]): string {
  try {
    return JSON.parse(Buffer.from(literal).toString());
  } catch {
    return '';
  }
}
