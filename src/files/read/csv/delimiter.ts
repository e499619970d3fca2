import { COMMA, TAB } from '../text/bytes.js';
import type { Dialect } from './dialect.js';
import { commonest, headerRow, rowWithNames, sampleRows } from './sample.js';

/** In order of preference among equals: text is full of commas, but seldom has the same number of tabs in each line. */
const CANDIDATES = [TAB, 0x3b, COMMA, 0x7c];

/** How well a delimiter explains a sample. */
export interface Fit {
  delimiter: number;
  /** The usual number of cells in a row. */
  width: number;
  /** The share of the rows, from the header on, that it splits at all. */
  split: number;
  /** Whether it brings out a column that the user named. */
  named: boolean;
  /** Whether it takes the first row for a title, and whether it explains every row as a short one of that. */
  titled: boolean;
  whole: boolean;
  score: number;
}

/** The delimiters that split the header of `sample`, the best first. */
export function fitDelimiters(sample: Buffer, dialect: Dialect, wanted: readonly string[]): Fit[] {
  const { quotes } = dialect;
  const fits = CANDIDATES.filter((delimiter) => sample.includes(delimiter)).flatMap((delimiter) => {
    const all = sampleRows(sample, { ...dialect, delimiter });
    const rows = all.slice(headerRow(all, wanted));
    if (rows.length === 0 || rows[0].cells.length < 2) return [];
    const widths = rows.map((row) => row.cells.length);
    const width = commonest(widths);
    const split = widths.filter((cells) => cells > 1).length / rows.length;
    const even = widths.filter((cells) => cells === widths[0]).length / rows.length;
    const named = rowWithNames(rows, wanted) === 0;
    // A wrong delimiter cuts through quoted cells, and finds a header only by passing over the true one.
    const torn = quotes && rows.some((row) => row.cells.some((cell) => cell.split('"').length === 2));
    const doubt = 0.1 * (1 - rows.length / all.length) + (torn && delimiter !== TAB ? 0.1 : 0);
    const titled = rows.length < all.length && all[0].cells.length === 1;
    // The commas of a title are followed by spaces, and those of a header seldom.
    const prose = sample.subarray(all[0].start, all[0].end).includes(`${String.fromCharCode(delimiter)} `);
    const whole = rows.length === all.length && split === 1 && !prose && widths.every((cells) => cells <= widths[0]);
    return [{ delimiter, width, split, named, titled, whole, score: (named ? 2 : 0) + split + even - doubt }];
  });
  if (fits.some((fit) => fit.whole)) for (const fit of fits) if (fit.titled) fit.score -= 1;
  const breadth = (fit: Fit) => (fit.delimiter === TAB ? Number.MAX_SAFE_INTEGER : fit.width);
  return fits.sort((a, b) => b.score - a.score || breadth(b) - breadth(a));
}

/** A delimiter for a message. */
export function showDelimiter(delimiter: number): string {
  return delimiter === TAB ? 'tab' : `'${String.fromCharCode(delimiter)}'`;
}
