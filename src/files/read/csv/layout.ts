import { option } from '../../../remedies.js';
import { defaultName, isColumnNumber, listNames } from '../columns.js';
import { counted, LineFault, quoted } from '../faults.js';
import type { Warn } from '../position.js';
import { COMMA, TAB } from '../text/bytes.js';
import type { LineOptions } from '../text/line-filter.js';
import { fitDelimiters, showDelimiter } from './delimiter.js';
import { type Dialect, LINES } from './dialect.js';
import { commonest, headerRow, looksLikeData, rowWithNames, type SampleRow, sampleRows } from './sample.js';
import { RowScanner } from './scanner.js';

/** What the user has said about a table. */
export interface TableOptions extends LineOptions {
  delimiter?: number;
  /** `false` where the first row is data, and `true` where the user vouches that it is not. */
  header?: boolean;
  /** `false` where quotes are plain text. */
  quotes?: boolean;
  /** Whether a backslash escapes inside quotes. */
  backslashes?: boolean;
  /** How many lines come before the table. Titles are looked for unless this is given. */
  skip?: number;
  /** The columns that the user named, which help to find the header and the delimiter. */
  wanted?: readonly string[];
}

/** How a table is written and where its rows begin. */
export interface Layout {
  dialect: Dialect;
  /** The header's cells, or made-up names where there is no header. */
  columns: string[];
  /** How many of `columns` are real: delimiters at the end of every row leave others with no name and no content. */
  used: number;
  /** The header row, if there is one. */
  header: SampleRow | undefined;
  /** The rows that follow it in the sample. */
  rows: SampleRow[];
}

/** Tells a table from plain lines, and finds its delimiter. `declared` is what its name or `--format` says it is. */
export function detectDialect(
  sample: Buffer,
  declared: 'csv' | 'tsv' | undefined,
  { delimiter, header = true, quotes = true, backslashes, wanted = [] }: TableOptions,
  warn: Warn,
): Dialect {
  if (delimiter !== undefined) return { delimiter, quotes, backslashes };
  const usual = { delimiter: declared === 'tsv' ? TAB : COMMA, quotes, backslashes };
  const [best, second] = fitDelimiters(sample, usual, wanted);
  const oneColumn = rowWithNames(sampleRows(sample, usual).slice(0, 1), wanted) === 0;
  if (oneColumn && !best?.named) return usual;
  if (best === undefined) return declared ? usual : LINES;

  const expected = declared !== undefined || wanted.length > 0 || !header;
  // In a list such as `Smith, John` a space follows every comma, as it seldom does in a table.
  const prose = !expected && best.delimiter === COMMA && !/,(?! )/.test(sample.toString('latin1'));
  if (prose || (!best.named && best.split < (expected ? 0.6 : 0.9))) {
    if (expected) return usual;
    if (best.split > 0.5 || best.delimiter === TAB) {
      warn(
        `was read as plain lines. If it is a table, pass ${option('delimiter', String.fromCharCode(best.delimiter))}.`,
      );
    }
    return LINES;
  }
  if (!expected && best.delimiter !== TAB) {
    warn(
      `was read as a table, split at ${showDelimiter(best.delimiter)}. If each line is one key, pass ${option('format', 'lines')}.`,
    );
  } else if (second?.score === best.score && best.delimiter !== TAB) {
    const [taken, other] = [best, second].map((fit) => showDelimiter(fit.delimiter));
    warn(`was split at ${taken}, but ${other} fits as well. ${option('delimiter')} settles it.`);
  }
  return { ...usual, delimiter: best.delimiter };
}

/** Finds the header and the columns of the table that `sample` begins. */
export function detectLayout(sample: Buffer, dialect: Dialect, options: TableOptions, warn: Warn): Layout {
  const { header: hasHeader = true, skip, wanted = [] } = options;
  const all = sampleRows(sample, dialect);
  if (dialect === LINES) return { dialect, columns: ['key'], used: 1, header: undefined, rows: all };
  if (all.length === 0) {
    // Either there is nothing here, or the first row does not parse, and then its fault is the thing to report.
    for (const scanner = new RowScanner(sample, dialect, true); scanner.next(); );
    return { dialect, columns: [], used: 0, header: undefined, rows: [] };
  }
  if (!hasHeader) {
    const used = Math.max(...all.map((row) => row.used));
    const length = Math.max(used, commonest(all.map((row) => row.cells.length)));
    const columns = Array.from({ length }, (_, index) => defaultName(index));
    return { dialect, columns, used, header: undefined, rows: all };
  }

  const index = skip === undefined ? headerRow(all, wanted) : 0;
  const header = all[index];
  const rows = all.slice(index + 1);
  if (all[0].cells[0].startsWith('```')) {
    throw new LineFault('BAD_INPUT', 'this is a Markdown code fence. Remove it, and the one at the end.', all[0].line);
  }
  if (index > 0) {
    warn(
      `has ${counted(index, 'row')} above its header, starting with ${quoted(all[0].cells.find(Boolean) ?? '')}. ` +
        `The columns were taken to be ${listNames(header.cells)}; ${option('skip')} says how many lines come before them.`,
    );
  } else if (options.header === undefined && mayBeData(header, rows, wanted)) {
    warn(
      `starts with ${listNames(header.cells)}, which was taken as its header. If that is data, pass ${option('header', false)}.`,
    );
  }
  const used = Math.min(header.cells.length, Math.max(header.used, ...rows.map((row) => row.used)));
  return { dialect, columns: header.cells, used, header, rows };
}

/** Whether a first row that no name was asked of may be data: it holds numbers, or columns were chosen by number. */
export function mayBeData({ cells }: SampleRow, rows: SampleRow[], wanted: readonly string[]): boolean {
  if (!wanted.every(isColumnNumber)) return false;
  if (cells.some(looksLikeData)) return true;
  // Text above a column of numbers is surely its name.
  const namesNumbers = (cell: string, index: number) =>
    cell !== '' && rows.every((row) => looksLikeData(row.cells[index] ?? ''));
  return wanted.length > 0 && !(rows.length > 0 && cells.some(namesNumbers));
}

/** The fault of a row with content beyond the table's `width`, whose cells may all have slipped a column. */
export function tooManyCells(scanner: RowScanner, width: number, effect: string): LineFault {
  return new LineFault(
    'BAD_INPUT',
    `the row has ${scanner.count} cells, but the table has ${counted(width, 'column')}. ` +
      `${scanner.escapeRemedy() ?? `Quote any cell that holds the delimiter, or pass ${option('ragged', true)} to ${effect}`}.`,
    scanner.line,
  );
}
