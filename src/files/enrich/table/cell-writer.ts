import { ByteWriter } from '../../../values/byte-writer.js';
import { writeShortNumber } from '../../../values/short-number.js';
import type { TextBytes } from '../../../values/text-bytes.js';
import { type Dialect, quoteCell } from '../../read/csv/dialect.js';
import { plainText } from '../../read/json/stringify.js';
import * as ascii from '../../read/text/bytes.js';

const { BACKSLASH, MINUS, NINE, POINT, QUOTE, SPACE, ZERO } = ascii;

/** What makes a spreadsheet run a cell, by OWASP's list, and the plain numbers that begin the same way. */
const FORMULA = /^(?:[\t\r\n]|\s*[-+=@－＋＝＠])/;
const NUMBER = /^\s*(?:-|[-+](?:\d+(?:[.,]\d+)*[.,]?|[.,]\d+)(?:e[-+]?\d+)?%?)$/i;

/** Marks the first bytes with which a cell may be a formula, or need quotes to keep its spaces. */
const WATCHED = new Uint8Array(256).fill(1, 0, SPACE + 1);
for (const byte of [...Buffer.from('-+=@'), 0xc2, 0xe1, 0xe2, 0xe3, 0xef]) WATCHED[byte] = 1;

/** Writes CSV cells, quoted where they need it and safe to open in a spreadsheet. */
export class CellWriter extends ByteWriter {
  /** How many cells gained an apostrophe. */
  escaped = 0;
  readonly #delimiter: number;
  readonly #dialect: Dialect;
  readonly #escapeFormulas: boolean;

  constructor(capacity: number, dialect: Dialect, escapeFormulas: boolean) {
    super(capacity);
    this.#delimiter = dialect.delimiter;
    this.#dialect = dialect;
    this.#escapeFormulas = escapeFormulas;
  }

  /** Appends `count` empty cells, each after a delimiter. */
  emptyCells(count: number): void {
    const start = this.skip(count);
    for (let cell = 0; cell < count; cell++) this.bytes[start + cell] = this.#delimiter;
  }

  /** Appends a delimiter and a cell. */
  cell(text: string): void {
    this.emptyCells(1);
    const runs = this.#escapeFormulas && FORMULA.test(text) && !NUMBER.test(text);
    if (runs) this.escaped++;
    this.quotedAsNeeded(runs ? `'${text}` : text);
  }

  /** Like `cell`, for any value. */
  cellOf(value: unknown): void {
    // A number is no formula, and needs no quotes unless the delimiter is one of its signs or digits.
    if (typeof value === 'number' && (this.#delimiter < MINUS || this.#delimiter > NINE)) {
      this.writeByte(this.#delimiter);
      if (writeShortNumber(value, this)) return;
      this.length--;
    }
    this.cell(value === null || value === undefined ? '' : plainText(value));
  }

  /** Appends text as one cell, with no delimiter before it. */
  quotedAsNeeded(text: string): void {
    const cell = quoteCell(text, this.#dialect);
    if (!this.writeText(cell)) this.writeText(cell.toWellFormed());
  }

  /**
   * Like `cell` for a span of UTF-8, which becomes a string only if it holds something that needs thought. `isPlain` says
   * that it is known to hold no delimiter, quote or line end.
   */
  cellFrom(source: TextBytes, start: number, end: number, isPlain = false): void {
    const { bytes } = source;
    const before = this.length;
    if (start === end || (bytes[end - 1] !== SPACE && (WATCHED[bytes[start]] === 0 || isNegative(bytes, start, end)))) {
      this.writeByte(this.#delimiter);
      if (isPlain) source.copy(start, end, this);
      if (isPlain || source.copyIfPlain(start, end, this.#delimiter, this)) return;
      // If the delimiter alone was in the way, quotes around it are all that it needs.
      this.writeByte(QUOTE);
      const copied = source.copyIfPlain(start, end, BACKSLASH, this);
      this.writeByte(QUOTE);
      if (copied) return;
    }
    this.length = before;
    this.cell(source.text(start, end));
  }
}

/** Whether a span is the commonest kind of `NUMBER`: a minus and digits, perhaps with a point among them. */
function isNegative(bytes: Buffer, start: number, end: number): boolean {
  let points = 0;
  for (let at = start + 1; at < end; at++) {
    if (bytes[at] === POINT && at > start + 1) points++;
    else if (bytes[at] < ZERO || bytes[at] > NINE) return false;
  }
  return bytes[start] === MINUS && points <= 1;
}
