import { isColumnNumber, looseName, namesListed } from '../columns.js';
import { LineFault } from '../faults.js';
import type { Dialect } from './dialect.js';
import { RowScanner } from './scanner.js';

/** How many rows are looked at to tell how a table is written, and how many of them may come before its header. */
const SAMPLE_ROWS = 200;
const PREAMBLE_ROWS = 50;

/** A row near the start of a table that holds something. */
export interface SampleRow {
  cells: string[];
  /** The cells up to the last that is not empty. */
  used: number;
  /** Offsets and line counts, as in `RowScanner`. */
  start: number;
  end: number;
  after: number;
  line: number;
  lines: number;
}

/** The first rows of `sample`, as far as they parse. */
export function sampleRows(sample: Buffer, dialect: Dialect): SampleRow[] {
  const scanner = new RowScanner(sample, dialect, true);
  const rows: SampleRow[] = [];
  try {
    while (rows.length < SAMPLE_ROWS && scanner.next()) {
      const cells = scanner.cells().map((cell) => cell.trim());
      const { start, end, after, line, lines } = scanner;
      const used = cells.findLastIndex((cell) => cell !== '') + 1;
      if (used > 0) rows.push({ cells, used, start, end, after, line, lines });
    }
  } catch (error) {
    // The dialect may be a wrong guess, or the sample may end inside a cell. A true fault recurs when the row is read.
    if (!(error instanceof LineFault)) throw error;
  }
  return rows;
}

/** The most frequent of `numbers`, the greatest among equals; 0 if there are none. */
export function commonest(numbers: number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** Whether a cell is a number, a date or an address, which names seldom are. */
export function looksLikeData(cell: string): boolean {
  return /^[-+]?\d[\d.,:/ -]*([eE][-+]\d+)?$|^\d{4}-\d\d-\d\dT\d|^[\da-f]*(:[\da-f]*){2,7}(\/\d+)?$/.test(cell);
}

/** The index of the first row that holds the most of the `wanted` column names, or -1 if none holds any. */
export function rowWithNames(rows: SampleRow[], wanted: readonly string[]): number {
  const namesIn = (list: readonly string[]) => list.filter((name) => !isColumnNumber(name)).map(looseName);
  const names = namesIn(wanted);
  // `Last, First` may be one column, of which a wrong delimiter leaves a piece. So a list counts only whole.
  const lists = wanted.filter((name) => name.includes(',')).map((list) => namesIn(namesListed([list], () => false)));
  const counts = rows.slice(0, PREAMBLE_ROWS).map(({ cells }) => {
    const loose = new Set(cells.map(looseName));
    const pieces = lists.filter((list) => !list.every((name) => loose.has(name))).flat();
    return names.filter((name) => loose.has(name) && !pieces.includes(name)).length;
  });
  const most = Math.max(0, ...counts);
  return most === 0 ? -1 : counts.indexOf(most);
}

/** The index of the header among `rows`: the first, unless titles or export details come before a likelier one. */
export function headerRow(rows: SampleRow[], wanted: readonly string[]): number {
  const top = rows.slice(0, PREAMBLE_ROWS);
  const widthOf = (some: SampleRow[]) => commonest(some.map((row) => row.used));
  // Export details end at an empty row, and are narrower than the table below it.
  const gap = top.findIndex((row, index) => {
    const above = top.slice(0, index);
    const follows = index > 0 && row.line > top[index - 1].lines && row.used >= widthOf(rows.slice(index));
    return follows && above.every((other) => other.used < row.used) && !row.cells.some(looksLikeData);
  });
  const typical = widthOf(rows.slice(Math.max(gap, 0)));
  // A data frame's index column has no name, so a gap in the first cell is no sign of a title.
  const filled = (row: SampleRow) => 1 + row.cells.slice(1).filter((cell) => cell !== '').length;
  const likely = top.findIndex((row, index) => index >= gap && filled(row) > typical / 2);
  // A title can itself be a wanted name, as `City` above the columns `City` and `Country`.
  if (likely > 0 && rowWithNames([rows[likely]], wanted) === 0) return likely;
  const named = rowWithNames(rows, wanted);
  // A cell of data can equal a name too, so whatever is above must look like no part of the table.
  const standsApart = (row: SampleRow) =>
    row.line > top[named - 1].lines || top.slice(0, named).every((above) => filled(above) < filled(row));
  if (named === 0 || (named > 0 && standsApart(top[named]))) return named;
  return likely > 0 && !rows[likely].cells.every((cell) => cell === '' || looksLikeData(cell)) ? likely : 0;
}
