import { LF } from '../text/bytes.js';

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

/** `text` as a cell, in quotes if it needs them. */
export function quoteCell(text: string, { delimiter, backslashes }: Dialect): string {
  if (!/["\r\n]|^ | $/.test(text) && !text.includes(String.fromCharCode(delimiter))) return text;
  return `"${backslashes ? text.replace(/[\\"]/g, '\\$&') : text.replaceAll('"', '""')}"`;
}
