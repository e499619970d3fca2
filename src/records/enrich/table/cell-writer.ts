import { ByteWriter } from '../../../values/byte-writer.js';
import { type Dialect, quoteCell } from '../../csv/dialect.js';
import type { TextBytes } from './text-bytes.js';

const SPACE = 0x20;

/** Up to this many bytes, a loop beats a call to `set`. */
const LOOP_BYTES = 256;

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

  /** Appends text as one cell, with no delimiter before it. */
  quotedAsNeeded(text: string): void {
    const cell = quoteCell(text, this.#dialect);
    if (!this.writeText(cell)) this.writeText(cell.toWellFormed());
  }

  /** Like `cell` for a span of UTF-8, which becomes a string only if it holds something that needs thought. */
  cellFrom(source: TextBytes, start: number, end: number): void {
    const { bytes } = source;
    const plainEnds = start === end || (WATCHED[bytes[start]] === 0 && bytes[end - 1] !== SPACE);
    if (plainEnds && source.isPlain(start, end)) {
      this.reserve(1);
      this.bytes[this.length++] = this.#delimiter;
      this.copy(source, start, end);
    } else {
      this.cell(bytes.toString('utf8', start, end));
    }
  }

  /** Like `writeBytes`, but eight bytes at a time, and as fast when spans come from several sources in turn. */
  copy(source: TextBytes, start: number, end: number): void {
    const count = end - start;
    const at = this.skip(count);
    if (count < 8) {
      for (let i = 0; i < count; i++) this.bytes[at + i] = source.bytes[start + i];
    } else if (count > LOOP_BYTES) {
      this.bytes.set(source.bytes.subarray(start, end), at);
    } else {
      // Only a NaN can lose bits on its way through a double, and no eight bytes of UTF-8 spell one.
      const from = source.view;
      const to = this.view;
      for (let i = 0; i < count - 8; i += 8) to.setFloat64(at + i, from.getFloat64(start + i, true), true);
      to.setFloat64(at + count - 8, from.getFloat64(end - 8, true), true);
    }
  }
}
