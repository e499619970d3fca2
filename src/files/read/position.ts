import { LookasideError } from '../../errors.js';
import { option } from '../../remedies.js';
import { counted, LineFault } from './faults.js';

/** Receives a warning: one sentence or two, naming the file and the remedy, in both wordings of remedies.ts. */
export type Warn = (message: string) => void;

/** What can be odd about a row without stopping the work, and what the user is told once the file has been read. */
const ODDITIES = {
  short: 'fewer cells than the table has columns; the missing ones count as empty',
  strayQuote: 'a quote that does not enclose its whole cell; such cells were taken as written',
  backslashQuote: `a backslash before a quote, and both were kept; if it escapes the quote, pass ${option('escape', 'backslash')}`,
  needlessQuotes: `a cell in quotes that it does not need, which were dropped; if they are part of its text, pass ${option('quotes', false)}`,
  swallowedRows: `a quoted cell that seems to hold whole rows; if quotes are plain text here, pass ${option('quotes', false)}`,
  trimmed: `spaces around a cell, which were dropped; ${option('trim', false)} keeps them`,
  spacedKey: `spaces around the key, which were kept; ${option('trim', true)} drops them`,
  decomposedKey: `a key whose accents are separate characters (not NFC), unlike typed text; any ${option('fold')} makes both forms match`,
  guessedPoint: `a number that was read with a decimal point, as nothing shows the mark; if it is a comma, pass ${option('decimal', ',')}`,
  guessedComma: `a number that was read with a decimal comma, as nothing shows the mark; if it is a point, pass ${option('decimal', '.')}`,
  otherNotation: `a number or a date that is written the other way, and was read so; cells that could be either follow the first way, or ${option('decimal')} and ${option('dateOrder')}`,
  unorderedDate: `what could be more than one date, and found nothing; pass ${option('dateOrder', 'dmy')} or ${option('dateOrder', 'mdy')}`,
  repeatedHeader: 'the header again, as in files that were joined; such rows were left out',
  notFinite: 'NaN or an infinity, which JSON lacks; each was written as null, and Parquet output keeps them',
  noKey: 'no key; such rows were left out',
  respelled: 'a key that was looked up without its surrounding spaces or in another Unicode form',
} as const;

/** A kind of odd row. */
export type Oddity = keyof typeof ODDITIES;

/** How many rows were odd in each way, and the line of the first. Plain data, so that workers can send it. */
export type Tally = Partial<Record<Oddity, { count: number; line: number }>>;

/** Adds `count` odd rows, the first of them on `line`, to a tally. */
export function note(tally: Tally, oddity: Oddity, line: number, count = 1): void {
  tally[oddity] ??= { count: 0, line };
  tally[oddity].count += count;
}

/** How far an input has been read, for messages that say where. */
export class Position {
  /** The file's name as the user gave it. */
  readonly name: string;
  /** The number of the first line of the next chunk. */
  line = 1;
  /** What `line` counts: formats whose records are not lines count records. */
  unit: 'line' | 'record' = 'line';
  readonly #tally: Tally = {};

  constructor(name: string) {
    this.name = name;
  }

  /** Moves past a chunk of `lines` lines, given what was odd in it. */
  advance(lines: number, tally: Tally = {}): void {
    for (const [oddity, { line, count }] of Object.entries(tally)) {
      note(this.#tally, oddity as Oddity, this.line + line, count);
    }
    this.line += lines;
  }

  /** Names a line: `a.csv, line 7`. */
  describe(line: number): string {
    return `${this.name}, ${this.unit} ${line}`;
  }

  /** Gives a fault in the next chunk its file and line. Other errors pass unchanged. */
  locate(error: unknown): unknown {
    if (!(error instanceof LineFault)) return error;
    return new LookasideError(error.code, `${this.describe(this.line + error.line)}: ${error.message}`);
  }

  /** Reports each kind of odd row once. */
  report(warn: Warn): void {
    for (const [oddity, { line, count }] of Object.entries(this.#tally)) {
      const others = count === 1 ? 'has' : `and ${counted(count - 1, 'other row')} have`;
      warn(`${this.describe(line)} ${others} ${ODDITIES[oddity as Oddity]}.`);
    }
  }
}
