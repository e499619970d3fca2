import { ByteWriter } from '../../values/byte-writer.js';
import { asBuffer, CR, QUOTE, SPACE } from '../text/bytes.js';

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
  readonly #delimiterText: string;
  readonly #escapeFormulas: boolean;
  #source: Uint8Array | undefined;
  #sourceView = this.view;

  constructor(capacity: number, delimiter: number, escapeFormulas: boolean) {
    super(capacity);
    this.#delimiter = delimiter;
    this.#delimiterText = String.fromCharCode(delimiter);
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
    const needsQuotes = /["\r\n]|^ | $/.test(text) || text.includes(this.#delimiterText);
    const cell = needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
    if (!this.writeText(cell)) this.writeText(cell.toWellFormed());
  }

  /** Like `cell` for a span of UTF-8, which becomes a string only if it holds something that needs thought. */
  cellFrom(source: Uint8Array, start: number, end: number): void {
    const plainEnds = start === end || (WATCHED[source[start]] === 0 && source[end - 1] !== SPACE);
    if (!plainEnds || !this.#copyIfPlain(source, start, end)) this.cell(asBuffer(source).toString('utf8', start, end));
  }

  /** Copies and checks in one pass, four bytes at a time, and keeps the copy only if no byte calls for quotes. */
  #copyIfPlain(source: Uint8Array, start: number, end: number): boolean {
    if (source !== this.#source) {
      this.#source = source;
      this.#sourceView = new DataView(source.buffer, source.byteOffset, source.length);
    }
    const words = this.#sourceView;
    this.reserve(1 + end - start);
    const { bytes, view } = this;
    const delimiter = this.#delimiter;
    const delimiters = Math.imul(delimiter, 0x01010101);
    let to = this.length;
    bytes[to++] = delimiter;
    let from = start;
    let hits = 0;
    for (; from + 4 <= end; from += 4, to += 4) {
      const word = words.getInt32(from, true);
      const a = word ^ delimiters;
      const b = word ^ 0x22222222;
      // A top bit is set if some byte is the delimiter, a quote, or at most CR.
      hits |= ((a - 0x01010101) & ~a) | ((b - 0x01010101) & ~b) | ((word - 0x0e0e0e0e) & ~word);
      view.setInt32(to, word, true);
    }
    while (from < end) {
      const byte = source[from++];
      if (byte === delimiter || byte === QUOTE || byte <= CR) return false;
      bytes[to++] = byte;
    }
    if ((hits & 0x80808080) !== 0) return false;
    this.length = to;
    return true;
  }
}
