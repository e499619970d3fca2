import { type DecimalMark, unmistakable } from '../../../values/notation.js';
import { checkRatio } from '../archives/faults.js';
import { defaultName, looseName } from '../columns.js';
import { counted, MAX_RECORD_BYTES } from '../faults.js';
import { READ_BYTES } from '../text/source.js';
import { isoText, numberText } from './cells.js';
import type { SheetOptions } from './options.js';
import { RichText, TextList, unescaped } from './texts.js';
import type { Workbook } from './workbook.js';
import type { Attributes, XmlHandler } from './xml.js';

/** Excel's columns, and four times its rows, since programs that write workbooks may go beyond those. */
const [MAX_ROWS, MAX_COLUMNS] = [2 ** 22, 2 ** 14];

/** Turns the XML of a sheet into CSV. The rows wait, since only the last shows which columns the table has. */
export class SheetReader implements XmlHandler {
  /** How many cells hold a formula without its result, and how many ranges are merged; and the first of each. */
  readonly doubts = { unsaved: { count: 0, first: '' }, merged: { count: 0, first: '' } };
  readonly #book: Workbook;
  readonly #decimal: DecimalMark | undefined;
  /** The column with the ends of ranges, where midnight must not pass for a whole day. */
  readonly #endName: string | undefined;
  /** Each row that holds something: its cells from the first that is filled to the last, its number, and theirs. */
  readonly #lines = new TextList();
  readonly #rows: { number: number; first: number; last: number }[] = [];
  /** The table's first and last column, from 0, and the one whose header is `#endName`. */
  #left = MAX_COLUMNS;
  #right = 0;
  #endColumn = -1;
  /** The row and the cell that are being read. */
  #row = 0;
  #cells: string[] = [];
  #rowLength = 0;
  #column = -1;
  #attributes: ReturnType<Attributes> = {};
  #value = '';
  #hasFormula = false;
  readonly #inline = new RichText();

  constructor(book: Workbook, { to, decimal }: SheetOptions) {
    this.#decimal = decimal;
    this.#book = book;
    this.#endName = to && looseName(to);
  }

  get isEmpty(): boolean {
    return this.#rows.length === 0;
  }

  open(name: string, attributes: Attributes): void {
    if (name === 'c') {
      this.#attributes = attributes();
      const { r: place } = this.#attributes;
      this.#column = place ? columnOf(place) : this.#column + 1;
      this.#value = '';
      this.#hasFormula = false;
    } else if (name === 'row') {
      this.#row = Number(attributes().r) || this.#row + 1;
      this.#column = -1;
    } else if (name === 'f') this.#hasFormula = true;
    else if (name === 'mergeCell') this.#noteMerge(attributes().ref ?? '');
    else this.#inline.open(name);
  }

  close(name: string, text: string): void {
    if (name === 'v') this.#value = text;
    else if (name === 'c') this.#endCell();
    else if (name === 'row') this.#endRow();
    else this.#inline.close(name, text);
  }

  /** The table in pieces, each with the share of it so far. Rows keep their numbers, and empty columns to the left go. */
  *csv(): Generator<[piece: Buffer, share: number]> {
    const rows = this.#rows;
    const { name, archive } = this.#book;
    checkRatio(name, archive.size, this.#lines.bytes + rows.length * (this.#right - this.#left));
    const order = Array.from(rows.keys()).sort((a, b) => rows[a].number - rows[b].number);
    let text = '';
    let written = 0;
    for (const [done, index] of order.entries()) {
      const { number, first, last } = rows[index];
      text += '\n'.repeat(Math.max(0, number - written - 1));
      text += `${','.repeat(first - this.#left)}${this.#lines.at(index)}${','.repeat(this.#right - last)}\n`;
      written = number;
      if (text.length < READ_BYTES && done + 1 < rows.length) continue;
      yield [Buffer.from(text), (done + 1) / rows.length];
      text = '';
    }
  }

  #endCell(): void {
    const column = this.#column;
    const { t: type, r: place } = this.#attributes;
    // A program that writes a formula and cannot calculate it saves nothing as its result, or else 0.
    const isUnsaved = this.#value === '' ? type !== 'str' : this.#value === '0' && this.#book.isUncalculated;
    if (this.#hasFormula && isUnsaved) this.#doubt('unsaved', place ?? `row ${this.#row}`);
    const text = this.#inline.take() || this.#storedText();
    if (text === '') return;
    if (column < 0 || column >= MAX_COLUMNS) throw new Error('a cell is outside the sheet');
    this.#rowLength += text.length;
    if (this.#rowLength > MAX_RECORD_BYTES) throw this.#book.tooLarge('a row of more than 64 MiB');
    this.#cells[column] = /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    this.#left = Math.min(this.#left, column);
    if (this.#endName && this.#endColumn < 0 && looseName(text) === this.#endName) this.#endColumn = column;
  }

  #storedText(): string {
    const { strings, formats, is1904 } = this.#book;
    const { t: type, s: style } = this.#attributes;
    if (type === 'str' || type === 'inlineStr') return unescaped(this.#value);
    const stored = this.#value.trim();
    if (stored === '' || type === 'e') return '';
    if (type === 'b') return stored === '1' || stored === 'true' ? 'TRUE' : 'FALSE';
    if (type === 's') {
      if (/^\d+$/.test(stored) && Number(stored) < strings.length) return strings.at(Number(stored));
      throw new Error(`it lacks the shared string ${stored}`);
    }
    const format = formats[Number(style ?? 0)] ?? 'number';
    const keepsMidnight = format === 'time' && this.#isEnd();
    if (type === 'd') return isoText(stored, keepsMidnight);
    return unmistakable(numberText(stored, format, is1904, keepsMidnight), this.#decimal);
  }

  #isEnd(): boolean {
    if (this.#endName === undefined || this.#endColumn >= 0) return this.#column === this.#endColumn;
    const index = this.#column - this.#left;
    return this.#endName === String(index + 1) || this.#endName === defaultName(index);
  }

  #endRow(): void {
    const cells = this.#cells;
    if (cells.length === 0) return;
    if (Math.max(this.#row, this.#rows.length) > MAX_ROWS)
      throw this.#book.tooLarge(`more than ${counted(MAX_ROWS, 'row')}`);
    const first = cells.findIndex(Boolean);
    this.#book.keep(this.#lines, cells.slice(first).join(','));
    // Any number of cells can refer to one long string.
    checkRatio(this.#book.name, this.#book.archive.size, this.#lines.bytes);
    this.#rows.push({ number: this.#row, first, last: cells.length - 1 });
    this.#right = Math.max(this.#right, cells.length - 1);
    this.#cells = [];
    this.#rowLength = 0;
  }

  /** A title that is merged across the table hides nothing. */
  #noteMerge(range: string): void {
    const [top, bottom] = (range.match(/\d+/g) ?? []).map(Number);
    const isTitle = this.#rows.slice(0, 10).some(({ number, first, last }) => number === top && first === last);
    if (top !== bottom || !isTitle) this.#doubt('merged', range);
  }

  #doubt(kind: keyof SheetReader['doubts'], place: string): void {
    if (this.doubts[kind].count++ === 0) this.doubts[kind].first = place;
  }
}

/** The column, from 0, of a place such as `AB12`. */
function columnOf(place: string): number {
  let column = 0;
  for (let at = 0; place.charCodeAt(at) >= 65; at++) column = 26 * column + (place.charCodeAt(at) & 31);
  return column - 1;
}
