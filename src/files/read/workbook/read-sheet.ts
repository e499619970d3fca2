import { LookasideError } from '../../../errors.js';
import { option } from '../../../remedies.js';
import type { ZipArchive } from '../archives/zip-archive.js';
import { isColumnNumber, listNames, looseName } from '../columns.js';
import { counted, quoted } from '../faults.js';
import type { Source } from '../text/source.js';
import type { SheetOptions } from './options.js';
import { SheetReader } from './sheet-reader.js';
import { type Sheet, Workbook } from './workbook.js';

const DOUBTS = {
  unsaved: 'a formula that was saved without its result. Open the workbook in a spreadsheet, and save it again',
  merged: 'merged cells, of which only the first holds the value. Unmerge and fill them if the others need it',
};

/** Replaces a workbook, whose main part is at `main`, with a sheet as CSV. */
export async function readSheet(source: Source, zip: ZipArchive, main: string, options: SheetOptions): Promise<void> {
  const book = new Workbook(source.name, zip, options.signal);
  await book.load(main);
  const sheet = options.sheet === undefined ? firstSheet(book) : sheetNamed(book, options.sheet);
  if (sheet.path === undefined) {
    const message = `The sheet ${quoted(sheet.name)} of ${book.name} is a chart. Give ${option('sheet')} another.`;
    throw new LookasideError('BAD_INPUT', message);
  }
  const reader = new SheetReader(book, options);
  await book.parse(sheet.path, reader);

  const others = book.sheets.filter((other) => other !== sheet && other.path).map(({ name }) => name);
  if (options.sheet === undefined && others.length > 0) {
    source.advice = `The sheet ${quoted(sheet.name)} was read; ${option('sheet')} also takes ${listNames(others)}.`;
    if (reader.isEmpty) options.warn(`${book.name} starts with an empty sheet. ${source.advice}`);
  }
  for (const kind of ['unsaved', 'merged'] as const) {
    const { count, first } = reader.doubts[kind];
    const more = count > 1 ? ` and ${counted(count - 1, 'other place')}` : '';
    if (count > 0) options.warn(`${book.name} has, in ${first}${more}, ${DOUBTS[kind]}.`);
  }
  source.isSheet = true;
  await source.replace(handOut(reader, source), 'sheet.csv');
}

function firstSheet(book: Workbook): Sheet {
  const tables = book.sheets.filter(({ path }) => path !== undefined);
  if (tables.length === 0) throw book.unreadable('it has no sheet of cells');
  return tables.find(({ isHidden }) => !isHidden) ?? tables[0];
}

/** A sheet is found as a column is: by its name, its name loosely, or its number. */
function sheetNamed({ name: file, sheets }: Workbook, wanted: string): Sheet {
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => looseName(name) === looseName(wanted)) ??
    (isColumnNumber(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (sheet !== undefined) return sheet;
  const names = listNames(sheets.map(({ name }) => name));
  throw new LookasideError(
    'BAD_INPUT',
    `${file} has no sheet ${quoted(wanted)}. Give ${option('sheet')} one of ${names}.`,
  );
}

async function* handOut(reader: SheetReader, source: Source): AsyncGenerator<Buffer> {
  for (const [piece, share] of reader.csv()) {
    source.progress = () => (source.size ?? 0) * share;
    yield piece;
  }
}
