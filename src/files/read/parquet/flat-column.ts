import type { PageHeader } from 'hyparquet';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { compressors } from 'hyparquet-compressors';
import type { Cell } from '../../../values/spanned-object.js';
import { eachPage, type Pages, readerOf } from './pages.js';
import { readPlainTexts } from './plain-texts.js';

const NO_PAGE = -1;

/** The bytes of each kind of number. */
const WIDTHS = { INT32: 4, INT64: 8, DOUBLE: 8 };

/** A top-level column whose values are just what is stored. */
export interface FlatLeaf {
  /** Its place among the leaves. */
  leaf: number;
  type: 'BYTE_ARRAY' | keyof typeof WIDTHS;
  optional: boolean;
}

/** A page of plain values, or a dictionary. */
interface PlainPage {
  count: number;
  load(place: number, cell: Cell): void;
}

/** Such a column in one row group. Its values stay in their pages, where hyparquet would make an object of each. */
export class FlatColumn {
  readonly #leaf: FlatLeaf;
  readonly #pages: PlainPage[] = [];
  /** For each row, the page that has its value, or `NO_PAGE` for a gap; and the value's place there. */
  readonly #pageOf: Int32Array;
  readonly #placeOf: Int32Array;
  #rows = 0;
  #dictionary = NO_PAGE;

  private constructor(leaf: FlatLeaf, rows: number) {
    this.#leaf = leaf;
    this.#pageOf = new Int32Array(rows);
    this.#placeOf = new Int32Array(rows);
  }

  /** `undefined` for a rare encoding, text that is not UTF-8, or damage, all of which are left to hyparquet. */
  static read(pages: Pages, leaf: FlatLeaf, rows: number): FlatColumn | undefined {
    try {
      if (Number(pages.meta.num_values) !== rows) return undefined;
      const column = new FlatColumn(leaf, rows);
      const unpack = (packed: Uint8Array, size: number) => decompressPage(packed, size, pages.meta.codec, compressors);
      for (const { header, packed } of eachPage(pages)) column.#addPage(header, packed, unpack);
      return column;
    } catch {
      return undefined;
    }
  }

  load(row: number, cell: Cell): void {
    const page = this.#pageOf[row];
    if (page === NO_PAGE) cell.setValue(null);
    else this.#pages[page].load(this.#placeOf[row], cell);
  }

  #addPage(header: PageHeader, packed: Uint8Array, unpack: typeof unpackNothing): void {
    const { optional } = this.#leaf;
    const { dictionary_page_header: words, data_page_header: first, data_page_header_v2: second } = header;
    const size = header.uncompressed_page_size;
    if (words) {
      this.#dictionary = this.#addPlain(unpack(packed, size), words.num_values);
    } else if (first) {
      const page = unpack(packed, size);
      const end = optional ? 4 + readerOf(page).view.getUint32(0, true) : 0;
      this.#addRows(first, optional ? page.subarray(4, end) : undefined, page.subarray(end));
    } else if (second?.repetition_levels_byte_length === 0) {
      const end = second.definition_levels_byte_length;
      const isPacked = second.is_compressed !== false && size > end;
      const values = (isPacked ? unpack : unpackNothing)(packed.subarray(end), size - end);
      this.#addRows(second, optional ? packed.subarray(0, end) : undefined, values);
    } else {
      throw new Error('the page is of another kind');
    }
  }

  #addPlain(bytes: Uint8Array, count: number): number {
    const { type } = this.#leaf;
    const load = type === 'BYTE_ARRAY' ? textLoader(bytes, count) : numberLoader(bytes, count, type);
    return this.#pages.push({ count, load }) - 1;
  }

  /** `levels` say which rows have a value, and `values` hold those or their places in the dictionary. */
  #addRows(about: { num_values: number; encoding: string }, levels: Uint8Array | undefined, values: Uint8Array): void {
    if (!(about.num_values >= 0 && this.#rows + about.num_values <= this.#pageOf.length)) throw new Error('too many');
    const filled = levels ? unpackRuns(levels, 1, about.num_values) : new Int32Array(about.num_values).fill(1);
    let count = 0;
    for (let at = 0; at < filled.length; at++) if (filled[at] === 1) count++;
    const indexed = about.encoding.endsWith('_DICTIONARY');
    if (!indexed && about.encoding !== 'PLAIN') throw new Error('the encoding is rare');
    const page = indexed ? this.#dictionary : this.#addPlain(values, count);
    const places = indexed ? unpackRuns(values.subarray(1), values[0], count) : undefined;
    const known = this.#pages[page].count;
    for (let at = 0, stored = 0; at < filled.length; at++, this.#rows++) {
      this.#pageOf[this.#rows] = filled[at] === 1 ? page : NO_PAGE;
      if (filled[at] !== 1) continue;
      const place = places ? places[stored++] : stored++;
      if (place < 0 || place >= known) throw new Error('the dictionary lacks a value');
      this.#placeOf[this.#rows] = place;
    }
  }
}

const unpackNothing = (packed: Uint8Array, _size: number): Uint8Array => packed;

function textLoader(bytes: Uint8Array, count: number): PlainPage['load'] {
  const { source, heads } = readPlainTexts(bytes, count);
  return (place, cell) => cell.setText(source, heads[place] + 4, heads[place + 1]);
}

function numberLoader(bytes: Uint8Array, count: number, type: keyof typeof WIDTHS): PlainPage['load'] {
  if (!(count * WIDTHS[type] <= bytes.length)) throw new Error('the page is too short');
  const { view } = readerOf(bytes);
  if (type === 'INT32') return (place, cell) => cell.setValue(view.getInt32(4 * place, true));
  if (type === 'DOUBLE') return (place, cell) => cell.setValue(view.getFloat64(8 * place, true));
  return (place, cell) => {
    const number = view.getInt32(8 * place + 4, true) * 2 ** 32 + view.getUint32(8 * place, true);
    cell.setValue(Number.isSafeInteger(number) ? number : view.getBigInt64(8 * place, true));
  };
}

function unpackRuns(bytes: Uint8Array, width: number, count: number): Int32Array {
  const numbers = new Int32Array(count);
  if (width > 0) readRleBitPackedHybrid(readerOf(bytes), width, numbers, bytes.length);
  return numbers;
}
