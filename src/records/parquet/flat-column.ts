import type { PageHeader } from 'hyparquet';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { compressors } from 'hyparquet-compressors';
import type { Cell } from '../../values/spanned-object.js';
import { eachPage, type Pages, readerOf } from './pages.js';
import { type PlainTexts, readPlainTexts } from './plain-texts.js';

const NO_PAGE = -1;

/** A column of text that is in no list or struct, in one row group. Its texts stay in their pages. */
export class TextColumn {
  readonly #pages: PlainTexts[] = [];
  /** For each row, the page that has its text, or `NO_PAGE` for a gap; and the text's place there. */
  readonly #pageOf: Int32Array;
  readonly #placeOf: Int32Array;
  #rows = 0;
  #dictionary = NO_PAGE;

  private constructor(rows: number) {
    this.#pageOf = new Int32Array(rows);
    this.#placeOf = new Int32Array(rows);
  }

  /** `undefined` for a rare encoding, text that is not UTF-8, or damage, all of which are left to hyparquet. */
  static read(pages: Pages, optional: boolean, rows: number): TextColumn | undefined {
    try {
      if (Number(pages.meta.num_values) !== rows) return undefined;
      const column = new TextColumn(rows);
      const unpack = (packed: Uint8Array, size: number) => decompressPage(packed, size, pages.meta.codec, compressors);
      for (const { header, packed } of eachPage(pages)) column.#addPage(header, packed, unpack, optional);
      return column;
    } catch {
      return undefined;
    }
  }

  load(row: number, cell: Cell): void {
    const page = this.#pageOf[row];
    if (page === NO_PAGE) {
      cell.setValue(null);
      return;
    }
    const { source, heads } = this.#pages[page];
    const place = this.#placeOf[row];
    cell.setText(source, heads[place] + 4, heads[place + 1]);
  }

  #addPage(header: PageHeader, packed: Uint8Array, unpack: typeof unpackNothing, optional: boolean): void {
    const { dictionary_page_header: words, data_page_header: first, data_page_header_v2: second } = header;
    const size = header.uncompressed_page_size;
    if (words) {
      this.#dictionary = this.#pages.push(readPlainTexts(unpack(packed, size), words.num_values)) - 1;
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

  /** `levels` say which rows have a text, and `values` hold those or their places in the dictionary. */
  #addRows(about: { num_values: number; encoding: string }, levels: Uint8Array | undefined, values: Uint8Array): void {
    if (!(about.num_values >= 0 && this.#rows + about.num_values <= this.#pageOf.length)) throw new Error('too many');
    const filled = levels ? unpackRuns(levels, 1, about.num_values) : new Int32Array(about.num_values).fill(1);
    let count = 0;
    for (let at = 0; at < filled.length; at++) if (filled[at] === 1) count++;
    const indexed = about.encoding.endsWith('_DICTIONARY');
    if (!indexed && about.encoding !== 'PLAIN') throw new Error('the encoding is rare');
    const page = indexed ? this.#dictionary : this.#pages.push(readPlainTexts(values, count)) - 1;
    const places = indexed ? unpackRuns(values.subarray(1), values[0], count) : undefined;
    const texts = this.#pages[page].heads.length - 1;
    for (let at = 0, stored = 0; at < filled.length; at++, this.#rows++) {
      this.#pageOf[this.#rows] = filled[at] === 1 ? page : NO_PAGE;
      if (filled[at] !== 1) continue;
      const place = places ? places[stored++] : stored++;
      if (place < 0 || place >= texts) throw new Error('the dictionary lacks a text');
      this.#placeOf[this.#rows] = place;
    }
  }
}

const unpackNothing = (packed: Uint8Array, _size: number): Uint8Array => packed;

function unpackRuns(bytes: Uint8Array, width: number, count: number): Int32Array {
  const numbers = new Int32Array(count);
  if (width > 0) readRleBitPackedHybrid(readerOf(bytes), width, numbers, bytes.length);
  return numbers;
}
