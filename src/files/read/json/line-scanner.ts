import { TextBytes } from '../../../values/text-bytes.js';
import * as ascii from '../text/bytes.js';
import { fieldAt, hasFields } from './fields.js';
import { parseRecord } from './parse.js';
import { NONE, Tape } from './tape.js';
import { valueOfToken } from './tokens.js';

const { OPEN_OBJECT, QUOTE } = ascii;

/** In place of a token, where only the parsed record can tell which it is. */
const UNSURE = -2;

/** A field's name or path, ready to be looked for among bytes. */
export class FieldPath {
  readonly spelling: Buffer;
  /** The first name of a path, and the rest. */
  readonly steps: [FieldPath, FieldPath] | undefined;

  constructor(readonly text: string) {
    const dot = text.indexOf('.');
    this.spelling = Buffer.from(JSON.stringify(text).slice(1, -1));
    this.steps = dot < 0 ? undefined : [new FieldPath(text.slice(0, dot)), new FieldPath(text.slice(dot + 1))];
  }
}

/**
 * Walks the records of a chunk of JSON Lines, as `forEachRecord` does. It answers from a record's bytes what it surely
 * can, and parses the record for the rest, so every answer and every fault is that of the parsed record.
 */
export class LineScanner {
  readonly source: TextBytes;
  /** Where the record lies, less the white space around it. */
  start = 0;
  end = 0;
  /** The lines before the record. */
  line = -1;
  readonly #tape: Tape;
  /** A character for each byte: slicing this is far cheaper than decoding a span. */
  readonly #latin1: string;
  /** Whether the tape has the record, and that is an object. */
  #taped = false;
  #parsed: unknown;

  constructor(chunk: Buffer) {
    this.#tape = new Tape(chunk);
    this.source = new TextBytes(chunk);
    this.#latin1 = chunk.toString('latin1');
  }

  /** Moves to the next record; false at the end of the chunk. */
  next(): boolean {
    const tape = this.#tape;
    while (tape.next()) {
      this.line++;
      this.start = tape.start(tape.root);
      this.end = tape.end(tape.root);
      this.#parsed = undefined;
      this.#taped = tape.isJson() && tape.opener(tape.root) === OPEN_OBJECT;
      if (this.#taped || this.#trim()) return true;
    }
    return false;
  }

  /** The lines of the chunk so far. */
  get lines(): number {
    return this.line + 1;
  }

  get text(): string {
    return this.source.text(this.start, this.end);
  }

  /** Whether the record is an object. Ask this first: it throws if the record is not JSON. */
  isObject(): boolean {
    return this.#taped || hasFields(this.#record());
  }

  /** Whether the object has no fields. */
  isEmpty(): boolean {
    const { root } = this.#tape;
    return this.#taped ? this.#tape.after(root) === root + 1 : Object.keys(this.#record() as object).length === 0;
  }

  /** Whether the object has a field of just this name. */
  has(name: FieldPath): boolean {
    const found = this.#taped ? this.#member(this.#tape.root, name) : UNSURE;
    return found === UNSURE ? Object.hasOwn(this.#record() as object, name.text) : found !== NONE;
  }

  /** What `fieldAt` gives for the record. */
  fieldAt(path: FieldPath): unknown {
    const found = this.#taped ? this.#follow(this.#tape.root, path) : UNSURE;
    if (found < 0) return fieldAt(this.#record(), path.text);
    const { source } = this;
    const tape = this.#tape;
    if (tape.opener(found) !== QUOTE || tape.isEscaped(found)) return valueOfToken(tape, found);
    const start = tape.start(found);
    const end = tape.end(found);
    return source.isAscii(start, end) ? this.#latin1.slice(start + 1, end - 1) : source.text(start + 1, end - 1);
  }

  #record(): unknown {
    this.#parsed ??= parseRecord(this.text);
    return this.#parsed;
  }

  /** Makes the record what `trim` leaves of it, and says whether that is anything. */
  #trim(): boolean {
    const text = this.text.trimStart();
    this.start = this.end - Buffer.byteLength(text);
    this.end = this.start + Buffer.byteLength(text.trimEnd());
    return text !== '';
  }

  /** The token at a path whose names are all spelt exactly, which is where `followPath` looks first. */
  #follow(object: number, path: FieldPath): number {
    const whole = this.#member(object, path);
    if (whole !== NONE || path.steps === undefined) return whole;
    const inner = this.#member(object, path.steps[0]);
    const isObject = inner >= 0 && this.#tape.opener(inner) === OPEN_OBJECT;
    return isObject ? this.#follow(inner, path.steps[1]) : UNSURE;
  }

  /** Of two members with one name, the last counts. */
  #member(object: number, { spelling, text }: FieldPath): number {
    const tape = this.#tape;
    let found = NONE;
    for (let member = object + 1; member < tape.after(object); member = tape.after(member)) {
      if (tape.isNameEscaped(member) ? tape.name(member) === text : tape.isSpelt(member, spelling)) found = member;
    }
    return found;
  }
}
