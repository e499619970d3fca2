import { addon, type JsonFindings } from '../../../addon.js';
import { LookasideError } from '../../../errors.js';
import { option } from '../../../remedies.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { listNames } from '../columns.js';
import { LineFault, MAX_RECORD_BYTES, quoted } from '../faults.js';
import { EMPTY, LF } from '../text/bytes.js';
import { severalArrays } from './document.js';
import { Fault, notJson, SHOWN_BYTES } from './syntax.js';

/**
 * Rewrites as JSON Lines an array, objects spread over many lines as `jq` prints them, or the records at a path in
 * documents, without holding more than a piece. native/json/splitter.h does the work.
 */
export class Splitter {
  /** Whether the records are the members of an object. Known by the time the first comes out. */
  isMap = false;
  readonly #path: string | undefined;
  /** Whether the path was guessed from the start of the file, so that the rest must bear it out. */
  readonly #guessed: boolean;
  readonly #file: string;
  /** The start and the length of the record that has yet to end. */
  #head = EMPTY;
  #length = 0;

  constructor(path: string | undefined, guessed: boolean, file: string) {
    this.#path = path;
    this.#guessed = guessed;
    this.#file = file;
  }

  /** The records before a fault come before it is thrown. */
  async *linesOf(text: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const splitter = addon.createJsonSplitter(this.#path, this.#guessed);
    for await (const piece of text) yield* this.#split(splitter, piece, false);
    yield* this.#split(splitter, EMPTY, true);
  }

  *#split(splitter: object, piece: Buffer, isLast: boolean): Generator<Buffer> {
    const out = new ByteWriter(piece.length);
    const findings = addon.splitJson(splitter, piece, isLast, out);
    const lines = out.written();
    const unfinished = lines.subarray(lines.lastIndexOf(LF) + 1);
    if (unfinished.length < lines.length) this.#length = 0;
    const head = [this.#head.subarray(0, this.#length), unfinished];
    this.#length += unfinished.length;
    this.#head = Buffer.concat(head, Math.min(this.#length, SHOWN_BYTES));
    this.isMap = findings.isMap;
    const isTooLong = this.#length + findings.heldBytes > MAX_RECORD_BYTES;
    yield isTooLong ? lines.subarray(0, lines.length - unfinished.length) : lines;
    if (isTooLong) {
      const remedy = `If the records are in an array inside it, name that with ${option('records')}`;
      throw new LineFault('LIMIT', `the record is longer than 64 MiB. ${remedy}.`);
    }
    this.#check(findings, isLast);
  }

  #check({ fault, step, faultAt, rest, documents, others, found }: JsonFindings, isLast: boolean): void {
    const path = this.#path;
    if (fault === Fault.CutShort) {
      throw new LineFault('BAD_INPUT', 'the JSON stops before its closing bracket. The file may have been cut short.');
    }
    const record = this.#head + step.replace(/\s*[\r\n]\s*/g, ' ').trimEnd();
    if (fault !== Fault.None) throw notJson(fault, record, rest, this.#length + faultAt);
    if (path === undefined) return;
    if (this.#guessed && documents > 1) {
      const remedy = `If each is a record, pass ${option('format', 'jsonl')}; else ${option('records', path)}`;
      throw new LineFault('BAD_INPUT', `another document follows the first. ${remedy}.`);
    }
    if (this.#guessed && others.length > 0) throw severalArrays(this.#file, [path, ...others]);
    if (found || !isLast) return;
    const known = `Its arrays of objects are ${listNames(others)}`;
    throw new LookasideError('BAD_INPUT', `${this.#file} has no array or object at ${quoted(path)}. ${known}.`);
  }
}
