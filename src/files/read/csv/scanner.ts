import { option } from '../../../remedies.js';
import { LineFault } from '../faults.js';
import { note, type Tally } from '../position.js';
import * as ascii from '../text/bytes.js';
import { closingQuote, type Dialect, endsCell, needsQuotes, passesAsText, skipSpaces, unquoted } from './dialect.js';

// V8 folds a module's own constants into optimised code, but loads imported ones on every use.
const { BACKSLASH, CR, LF, QUOTE, SPACE, TAB, countLines } = ascii;

const MAX_CELLS = 2 ** 17;

/**
 * Walks the rows of a chunk of CSV. A row is described by offsets into the chunk, in fields that the next row
 * overwrites, so that reading it allocates nothing.
 */
export class RowScanner {
  readonly bytes: Buffer;
  /** What was odd in the rows so far. */
  readonly tally: Tally = {};
  /** The row's cells: cell `i` is the bytes from `starts[i]` to `ends[i]`, less its quotes or padding. */
  count = 0;
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  /** Where each cell's delimiter or line end lies. */
  stops: Int32Array = new Int32Array(16);
  /** Where the row starts, where its line end starts, and where the next row starts. */
  start = 0;
  end = 0;
  after = 0;
  /** The lines before the row, and before the next. */
  line = 0;
  lines = 0;
  /** Whether an unquoted cell of the row lost spaces. */
  trimmed = false;
  /** Whether a cell of the row may hold doubled quotes, or other escapes. */
  #escaped = false;
  readonly #delimiter: number;
  readonly #view: DataView;
  readonly #quotes: boolean;
  readonly #backslashes: boolean;
  readonly #bare: boolean;
  readonly #trim: boolean;

  constructor(bytes: Buffer, dialect: Dialect, trim: boolean) {
    this.bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#delimiter = dialect.delimiter;
    this.#quotes = dialect.quotes;
    this.#backslashes = dialect.backslashes ?? false;
    this.#bare = dialect.bare ?? false;
    this.#trim = trim;
  }

  /** Moves to the next row; false at the end of the chunk. */
  next(): boolean {
    const { bytes } = this;
    const { length } = bytes;
    let at = this.after;
    if (at >= length) return false;
    const view = this.#view;
    const delimiter = this.#delimiter;
    const delimiters = Math.imul(delimiter, 0x01010101);
    this.start = at;
    this.line = this.lines;
    this.trimmed = this.#escaped = false;
    let count = 0;
    let stop: number;
    let byte: number;
    do {
      if (count === this.starts.length) this.#grow();
      const first = at < length ? bytes[at] : LF;
      stop = first === QUOTE || first === SPACE ? this.#quotedCell(count, at) : -1;
      if (stop < 0) {
        stop = findStop(bytes, view, at, delimiter, delimiters);
        this.starts[count] = at;
        this.ends[count] = stop;
        if (stop > at && (first === SPACE || bytes[stop - 1] === SPACE)) this.#trimCell(count);
      }
      this.stops[count++] = stop;
      byte = stop < length ? bytes[stop] : LF;
      at = stop + 1;
    } while (byte !== LF && byte !== CR);
    this.count = count;
    this.end = stop;
    this.after = at >= length ? length : byte === CR && bytes[at] === LF ? at + 1 : at;
    this.lines++;
    return true;
  }

  /** Whether cell `index` was enclosed in quotes. */
  isQuoted(index: number): boolean {
    return this.ends[index] < this.stops[index] && this.bytes[this.ends[index]] === QUOTE;
  }

  /** Whether cell `index` holds doubled quotes or other escapes, so that its bytes are not yet its text. */
  isEscaped(index: number): boolean {
    if (!this.#escaped || !this.isQuoted(index)) return false;
    for (let at = this.starts[index]; at < this.ends[index]; at++) {
      if (this.bytes[at] === QUOTE || (this.#backslashes && this.bytes[at] === BACKSLASH)) return true;
    }
    return false;
  }

  /** The text of cell `index`; empty if the row is too short to have it. */
  text(index: number): string {
    if (index >= this.count) return '';
    const text = this.bytes.toString('utf8', this.starts[index], this.ends[index]);
    return this.isQuoted(index) ? unquoted(text, this.#backslashes) : text;
  }

  /** The text of every cell. */
  cells(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.text(index));
  }

  /** Whether the cells from `index` on are all empty. */
  isEmptyFrom(index: number): boolean {
    for (let at = index; at < this.count; at++) if (this.starts[at] !== this.ends[at]) return false;
    return true;
  }

  /** Whether the row is `header` again, which it notes. Files that were joined with `cat` leave theirs among the rows. */
  repeats(header: readonly string[]): boolean {
    const repeats = header.every((name, index) => this.text(index).trim() === name);
    if (repeats) note(this.tally, 'repeatedHeader', this.line);
    return repeats;
  }

  /** What to do about a row that does not parse, if it has a backslash before a quote by the offset `end`. */
  escapeRemedy(end = this.end): string | undefined {
    if (this.#backslashes || !this.#quotes || !this.bytes.subarray(this.start, end).includes('\\"')) return undefined;
    return `If a backslash escapes quotes in this file, as Spark writes them, pass ${option('escape', 'backslash')}`;
  }

  /** Reads the cell at `from` if it is quoted, and returns where it stops; else -1. */
  #quotedCell(index: number, from: number): number {
    const { bytes } = this;
    if (!this.#quotes) return -1;
    if (this.#backslashes || this.#bare) return this.#oddCell(index, from);
    // Most quoted cells hold no quote and no line end, and have no padding.
    const close = findStop(bytes, this.#view, from + 1, QUOTE, 0x22222222);
    if (close + 1 >= bytes.length || bytes[from] !== QUOTE || bytes[close] !== QUOTE) return this.#oddCell(index, from);
    const byte = bytes[close + 1];
    if (byte !== this.#delimiter && byte !== LF && byte !== CR) return this.#oddCell(index, from);
    this.starts[index] = from + 1;
    this.ends[index] = close;
    return close + 1;
  }

  /** `#quotedCell` for every case. */
  #oddCell(index: number, from: number): number {
    const { bytes } = this;
    const delimiter = this.#delimiter;
    const open = skipSpaces(bytes, from, delimiter);
    if (open === bytes.length || bytes[open] !== QUOTE) return -1;
    const close = closingQuote(bytes, open, this.#backslashes);
    const stop = skipSpaces(bytes, close + 1, delimiter);
    if (stop > bytes.length || (stop < bytes.length && !endsCell(bytes[stop], delimiter))) {
      if (!passesAsText(bytes, open, close, delimiter)) {
        const remedy =
          this.escapeRemedy(close + 1) ??
          `Close it, or pass ${option('quotes', false)} if quotes are plain text in this file`;
        throw new LineFault(
          'BAD_INPUT',
          `the quote that opens cell ${index + 1} is never closed. ${remedy}.`,
          this.lines,
        );
      }
      if (this.escapeRemedy(close + 1)) note(this.tally, 'backslashQuote', this.line);
      else if (delimiter !== TAB) note(this.tally, 'strayQuote', this.line);
      return -1;
    }
    const lines = countLines(bytes, open, close);
    if (lines > 0 && delimiter === TAB && bytes.subarray(open, close).includes(TAB)) {
      note(this.tally, 'swallowedRows', this.line);
    }
    if (this.#bare && lines === 0 && !needsQuotes(bytes.subarray(open + 1, close))) {
      note(this.tally, 'needlessQuotes', this.line);
    }
    this.#escaped = true;
    this.lines += lines;
    this.starts[index] = open + 1;
    this.ends[index] = close;
    return stop;
  }

  #trimCell(index: number): void {
    if (!this.#trim) return;
    const { bytes, starts, ends } = this;
    while (starts[index] < ends[index] && bytes[starts[index]] === SPACE) starts[index]++;
    while (starts[index] < ends[index] && bytes[ends[index] - 1] === SPACE) ends[index]--;
    this.trimmed = true;
  }

  #grow(): void {
    if (this.starts.length >= MAX_CELLS) {
      const message = `the row has more than ${MAX_CELLS} cells. Check ${option('delimiter')} and the file's line ends.`;
      throw new LineFault('LIMIT', message, this.line);
    }
    [this.starts, this.ends, this.stops] = [this.starts, this.ends, this.stops].map((old) => {
      const grown = new Int32Array(2 * old.length);
      grown.set(old);
      return grown;
    });
  }
}

/**
 * The offset of the next `wanted` byte or line end, or the length of `bytes`. Most of the time goes here, so it tests
 * four bytes at once; `repeated` is `wanted` four times over.
 */
function findStop(bytes: Buffer, view: DataView, from: number, wanted: number, repeated: number): number {
  const { length } = bytes;
  let at = from;
  while (at + 4 <= length) {
    const word = view.getInt32(at, true);
    const difference = word ^ repeated;
    // The lowest bit set is the top bit of the first byte that is wanted or at most CR.
    const hits = (((difference - 0x01010101) & ~difference) | ((word - 0x0e0e0e0e) & ~word)) & 0x80808080;
    if (hits === 0) {
      at += 4;
      continue;
    }
    const shift = 24 - Math.clz32(hits & -hits);
    const byte = (word >> shift) & 0xff;
    at += shift >> 3;
    if (byte === wanted || byte === LF || byte === CR) return at;
    at++;
  }
  while (at < length && bytes[at] !== wanted && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}
