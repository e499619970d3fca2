import { afterLastLine, BACKSLASH, COMMA, CR, countLines, LF, QUOTE, SPACE, TAB } from '../text/bytes.js';

/** How a table is written. */
export interface Dialect {
  /** The byte between cells. Plain lines, which have one cell each, use LF. */
  delimiter: number;
  /** Whether a quote at the start of a cell encloses it. */
  quotes: boolean;
  /** Whether a backslash inside quotes escapes a quote or a backslash, as Spark writes them. */
  backslashes?: boolean;
  /** Whether a cell that is quoted with no need is odd, as in TSV that leaves other text bare. */
  bare?: boolean;
}

/** One cell a line, taken as written. */
export const LINES: Dialect = { delimiter: LF, quotes: false };

/** The delimiter that is any run of spaces and tabs. Each run is made one tab before the line is parsed. */
export const WHITESPACE = 'whitespace';

const NAMED_DELIMITERS = new Map(
  Object.entries({ tab: '\t', '\\t': '\t', comma: ',', semicolon: ';', pipe: '|', space: ' ', [WHITESPACE]: '\t' }),
);

/** The delimiter that the user means by `text`, if it can be one. */
export function delimiterNamed(text: string): number | undefined {
  const character = NAMED_DELIMITERS.get(text.toLowerCase()) ?? text;
  const code = character.charCodeAt(0);
  return character.length === 1 && code < 0x80 && !'"\r\n'.includes(character) ? code : undefined;
}

/** The offset of the quote that would close the cell opened at `open`, or the length of `bytes`. */
export function closingQuote(bytes: Buffer, open: number, backslashes = false): number {
  const { length } = bytes;
  for (let at = open + 1; at < length; at++) {
    if (backslashes && bytes[at] === BACKSLASH) at++;
    else if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at - 1;
  }
  return length;
}

/** The text of a quoted cell, given what stands between its quotes. */
export function unquoted(inner: string, backslashes = false): string {
  return backslashes ? inner.replace(/\\([\\"])|"(")/g, '$1$2') : inner.replaceAll('""', '"');
}

/** `text` as a cell, in quotes if it needs them. */
export function quoteCell(text: string, { delimiter, backslashes }: Dialect): string {
  if (!/["\r\n]|^ | $/.test(text) && !text.includes(String.fromCharCode(delimiter))) return text;
  return `"${backslashes ? text.replace(/[\\"]/g, '\\$&') : text.replaceAll('"', '""')}"`;
}

/** Whether any writer of TSV might quote this text for its own sake. Excel does so for a comma too. */
export function needsQuotes(text: Buffer): boolean {
  return (
    text.length === 0 ||
    text[0] === SPACE ||
    text.at(-1) === SPACE ||
    [QUOTE, TAB, COMMA].some((byte) => text.includes(byte))
  );
}

/** The first offset from `at` that holds no padding. */
export function skipSpaces(bytes: Buffer, at: number, delimiter: number): number {
  if (delimiter !== SPACE) while (at < bytes.length && bytes[at] === SPACE) at++;
  return at;
}

/** Whether `byte` separates cells or rows. */
export function endsCell(byte: number, delimiter: number): boolean {
  return byte === delimiter || byte === LF || byte === CR;
}

/**
 * Whether a quote that opens a cell but does not close at its end can pass as text, as in `"Weird Al" Yankovic`. Many
 * programs write TSV with no quoting at all; elsewhere one that runs past its line has lost its partner.
 */
export function passesAsText(bytes: Buffer, open: number, close: number, delimiter: number): boolean {
  return delimiter === TAB || (close < bytes.length && countLines(bytes, open, close) === 0);
}

/**
 * The offset after the last row of `bytes` that is surely complete, or 0. It reads quotes as `RowScanner` does but
 * visits nothing else, so that cutting a file into chunks costs little beside parsing it.
 */
export function afterLastRow(bytes: Buffer, { delimiter, quotes, backslashes }: Dialect): number {
  const { length } = bytes;
  let cut = 0;
  let outside = 0; // No byte from here to the quote in hand is inside a quoted cell.
  for (let open = quotes ? nextQuote(bytes, 0) : -1; open >= 0; ) {
    let before = open - 1;
    if (delimiter !== SPACE) while (before >= 0 && bytes[before] === SPACE) before--;
    let resume = open + 1;
    if (before < 0 || endsCell(bytes[before], delimiter)) {
      cut = afterLastLine(bytes, outside, open) || cut;
      const close = closingQuote(bytes, open, backslashes);
      const after = skipSpaces(bytes, close + 1, delimiter);
      if (after >= length) return cut;
      // A broken cell stays in one chunk, so that the scanner sees all that is wrong with it.
      if (endsCell(bytes[after], delimiter) || !passesAsText(bytes, open, close, delimiter)) resume = after;
      outside = resume;
    }
    open = nextQuote(bytes, resume);
  }
  return afterLastLine(bytes, outside) || cut;
}

/** `indexOf` is fast but slow to call, and where every cell is quoted the next quote is near. */
function nextQuote(bytes: Buffer, from: number): number {
  const near = Math.min(from + 24, bytes.length);
  for (let at = from; at < near; at++) if (bytes[at] === QUOTE) return at;
  return bytes.indexOf(QUOTE, near);
}
