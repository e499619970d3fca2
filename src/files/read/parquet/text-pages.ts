import type { ColumnMetaData, PageHeader, SchemaTree } from 'hyparquet';
import { getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { ByteWriter as ParquetBytes } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { TextBytes } from '../../../values/text-bytes.js';
import { compress, type Levels, PAGE_BYTES } from './column-chunks.js';
import type { Pages } from './pages.js';
import { boundsOf, distinctTexts, type PlainTexts } from './plain-texts.js';

/** Gathers the texts of one leaf in one row group, and makes its pages. hyparquet-writer would need an object for each. */
export class TextPages {
  /** As a page of plain values has them. */
  readonly #plain = new ByteWriter(1 << 12);
  readonly #heads = [0];
  readonly #out = new ParquetBytes();
  #saved = 0;

  add(text: string): void {
    const head = this.#plain.skip(4);
    this.#plain.writeText(text.toWellFormed());
    this.#endText(head);
  }

  addSpan(source: Uint8Array, start: number, end: number): void {
    const head = this.#plain.skip(4);
    this.#plain.writeBytes(source, start, end);
    this.#endText(head);
  }

  /** Call it once. `path` leads from the schema's root to the leaf. */
  pages(path: SchemaTree[], levels: Levels): Pages {
    const heads = this.#heads;
    const texts: PlainTexts = { source: new TextBytes(this.#plain.written()), heads };
    const plain = (first: number, end: number) => texts.source.bytes.subarray(heads[first], heads[end]);
    const { firsts, places } = distinctTexts(texts) ?? {};
    if (firsts) {
      const dictionary_page_header = { num_values: firsts.length, encoding: 'PLAIN' } as const;
      const words = Buffer.concat(firsts.map((first) => plain(first, first + 1)));
      this.#putPage({ type: 'DICTIONARY_PAGE', dictionary_page_header }, new Uint8Array(0), words);
    }
    const dataStart = this.#out.offset;
    const encoding = firsts ? 'RLE_DICTIONARY' : 'PLAIN';
    const values = (first: number, end: number) =>
      firsts && places ? indexes(places.subarray(first, end), firsts.length - 1) : plain(first, end);
    this.#putData(levels, getMaxRepetitionLevel(path), encoding, values);
    const count = levels.definitionLevels.length;
    const meta: ColumnMetaData = {
      type: 'BYTE_ARRAY',
      encodings: firsts ? ['PLAIN', encoding] : [encoding],
      path_in_schema: path[path.length - 1].path,
      codec: 'SNAPPY',
      num_values: BigInt(count),
      total_compressed_size: BigInt(this.#out.offset),
      total_uncompressed_size: BigInt(this.#out.offset + this.#saved),
      // These are the offsets that it would have at the start of a file, since 0 stands for none.
      dictionary_page_offset: firsts && 4n,
      data_page_offset: BigInt(4 + dataStart),
      statistics: { ...boundsOf(texts, firsts), null_count: BigInt(count - (heads.length - 1)) },
    };
    return { bytes: this.#out.getBytes(), meta };
  }

  #endText(head: number): void {
    const { view, length } = this.#plain;
    view.setUint32(head, length - head - 4, true);
    this.#heads.push(length);
  }

  /** Cuts the leaf into pages of whole rows. `values` encodes the texts from `first` up to `end`. */
  #putData(
    { definitionLevels, repetitionLevels, maxDefinitionLevel }: Levels,
    maxRepetitionLevel: number,
    encoding: 'PLAIN' | 'RLE_DICTIONARY',
    values: (first: number, end: number) => Uint8Array,
  ): void {
    for (let at = 0, text = 0; at < definitionLevels.length; ) {
      const [start, first] = [at, text];
      let rows = 0;
      for (; at < definitionLevels.length; at++) {
        if (repetitionLevels[at] === 0 && this.#heads[text] - this.#heads[first] >= PAGE_BYTES) break;
        if (repetitionLevels[at] === 0) rows++;
        if (definitionLevels[at] === maxDefinitionLevel) text++;
      }
      const runs = new ParquetBytes();
      const put = (all: number[], most: number) =>
        most && writeRleBitPackedHybrid(runs, all.slice(start, at), widthOf(most));
      const data_page_header_v2 = {
        num_values: at - start,
        num_nulls: at - start - (text - first),
        num_rows: rows,
        encoding,
        repetition_levels_byte_length: put(repetitionLevels, maxRepetitionLevel),
        definition_levels_byte_length: put(definitionLevels, maxDefinitionLevel),
        is_compressed: true,
      };
      this.#putPage({ type: 'DATA_PAGE_V2', data_page_header_v2 }, runs.getBytes(), values(first, text));
    }
  }

  #putPage(header: Omit<PageHeader, `${string}_size`>, levels: Uint8Array, values: Uint8Array): void {
    const packed = compress(values);
    const sizes = {
      uncompressed_page_size: levels.length + values.length,
      compressed_page_size: levels.length + packed.length,
    };
    writePageHeader(this.#out, { ...header, ...sizes } as Parameters<typeof writePageHeader>[1]);
    this.#out.appendBytes(levels);
    this.#out.appendBytes(packed);
    this.#saved += values.length - packed.length;
  }
}

function indexes(places: Int32Array, most: number): Uint8Array {
  const out = new ParquetBytes();
  out.appendUint8(widthOf(most));
  writeRleBitPackedHybrid(out, places, widthOf(most));
  return out.getBytes();
}

function widthOf(most: number): number {
  return 32 - Math.clz32(most);
}
