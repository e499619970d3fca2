import { COMMA, TAB } from '../text/bytes.js';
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
  score: number;
}

/** The delimiters that split the header of `sample`, the best first. */
export function fitDelimiters(sample: Buffer, quotes: boolean, wanted: readonly string[]): Fit[] {
  const fits = CANDIDATES.filter((delimiter) => sample.includes(delimiter)).flatMap((delimiter) => {
    const all = sampleRows(sample, { delimiter, quotes });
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
    return [{ delimiter, width, split, named, score: (named ? 2 : 0) + split + even - doubt }];
  });
  const breadth = (fit: Fit) => (fit.delimiter === TAB ? Number.MAX_SAFE_INTEGER : fit.width);
  return fits.sort((a, b) => b.score - a.score || breadth(b) - breadth(a));
}

/** A delimiter for a message. */
export function showDelimiter(delimiter: number): string {
  return delimiter === TAB ? 'tab' : `'${String.fromCharCode(delimiter)}'`;
}
