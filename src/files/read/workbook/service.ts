import { readSheet, SheetNotFoundError } from 'read-excel-file/universal';
import { LookasideError, messageOf } from '../../../errors.js';
import { Moved } from '../../../executor/service.js';
import { option } from '../../../remedies.js';
import { checkRatio } from '../archives/faults.js';
import { isColumnNumber, listNames, looseName } from '../columns.js';
import { quoted } from '../faults.js';
import { READ_BYTES } from '../text/source.js';
import { cellText, numberText } from './cells.js';

interface Wanted {
  /** The file's name, for messages. */
  name: string;
  workbook: Uint8Array<ArrayBuffer>;
  sheet: string | undefined;
}

const service = {
  /** A sheet as CSV, in pieces. Its rows keep their numbers, and the empty columns to the left of its table go. */
  async toCsv(wanted: Wanted): Promise<Moved<Uint8Array[]>> {
    const rows = await rowsOf(wanted, wanted.sheet ?? 1);
    const starts = rows.map((row) => row.findIndex((cell) => cell !== null)).filter((start) => start >= 0);
    const first = starts.reduce((least, start) => Math.min(least, start), Infinity);
    const pieces: Uint8Array<ArrayBuffer>[] = [];
    let text = '';
    let length = 0;
    for (const [index, row] of rows.entries()) {
      if (row.some((cell) => cell !== null)) text += row.slice(first).map(csvCell).join(',');
      text += '\n';
      if (text.length < READ_BYTES && index + 1 < rows.length) continue;
      // Any number of cells can refer to one long string.
      length += text.length;
      checkRatio(wanted.name, wanted.workbook.length, length);
      pieces.push(new TextEncoder().encode(text));
      text = '';
    }
    return new Moved(
      pieces,
      pieces.map((piece) => piece.buffer),
    );
  },
};

/** What the worker of a workbook does. */
export type WorkbookService = typeof service;

/** Makes the service, for an `Executor`. */
export default (): WorkbookService => service;

/** A sheet is found as a column is: by its name, its name loosely, or its number. */
async function rowsOf(wanted: Wanted, sheet: string | number): Promise<unknown[][]> {
  try {
    return await readSheet(wanted.workbook.buffer, sheet, { trim: false, parseNumber: numberText });
  } catch (error) {
    if (isChart(error)) {
      if (wanted.sheet === undefined) return rowsOf(wanted, Number(sheet) + 1);
      const message = `The sheet ${quoted(wanted.sheet)} of ${wanted.name} is a chart. Give ${option('sheet')} another.`;
      throw new LookasideError('BAD_INPUT', message);
    }
    if (!(error instanceof SheetNotFoundError) || typeof sheet === 'number') {
      const message = `${wanted.name} cannot be read as a workbook (${messageOf(error)}). Save it again, or as CSV.`;
      throw new LookasideError('BAD_FORMAT', message);
    }
    const { sheets } = error as SheetNotFoundError & { sheets: string[] };
    const number =
      sheets.findIndex((name) => looseName(name) === looseName(sheet)) + 1 ||
      (isColumnNumber(sheet) ? Number(sheet) : 0);
    if (number >= 1 && number <= sheets.length) return rowsOf(wanted, number);
    const message = `${wanted.name} has no sheet ${quoted(sheet)}. Give ${option('sheet')} one of ${listNames(sheets)}.`;
    throw new LookasideError('BAD_INPUT', message);
  }
}

/** For a sheet that is only a chart the library has no file to parse, and then trips over the promise that it lacks. */
function isChart(error: unknown): boolean {
  return error instanceof TypeError && error.message.endsWith('.then is not a function');
}

function csvCell(cell: unknown): string {
  const text = cellText(cell);
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
