/** The three ways to a column of a row group: copied as it lies, picked from by rows, or made of values. */
import type { ColumnChunk, ColumnMetaData, DecodedArray, SchemaElement, SchemaTree } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { getMaxDefinitionLevel } from 'hyparquet/src/schema.js';
import { compressors } from 'hyparquet-compressors';
import { ByteWriter } from 'hyparquet-writer';
import { writeColumn } from 'hyparquet-writer/src/column.js';
import { encodeNestedValues } from 'hyparquet-writer/src/dremel.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { ParquetFile } from './file.js';

const PAGE_BYTES = 1024 * 1024;

/** The pages of one leaf in one row group. The offsets in `meta` are those of wherever they came from. */
export interface Pages {
  bytes: Uint8Array;
  meta: ColumnMetaData;
}

/** A leaf's values as they are stored, with `null` for a gap, and the levels that say where each stands in its row. */
type Levelled = ReturnType<typeof encodeNestedValues>;

/** The writer takes its types from an older hyparquet, which lacks one logical type. */
type WriterTree = Parameters<typeof encodeNestedValues>[0][0];
type WriterColumn = Parameters<typeof writeColumn>[0]['column'];

/** The offset of a chunk's first page. Some writers say 0 for a dictionary that they do not have. */
export function startOf({ dictionary_page_offset: dictionary, data_page_offset: data }: ColumnMetaData): bigint {
  return dictionary && dictionary < data ? dictionary : data;
}

/** A chunk of `file` as it lies. Its least and greatest values are left out, since hyparquet has rounded them. */
export async function copied(file: ParquetFile, { meta_data: given }: ColumnChunk): Promise<Pages> {
  if (given === undefined) throw new Error('it has no pages');
  const start = Number(startOf(given));
  const bytes = new Uint8Array(await file.bytes.slice(start, start + Number(given.total_compressed_size)));
  const statistics = given.statistics && { null_count: given.statistics.null_count };
  const elsewhere = { index_page_offset: undefined, bloom_filter_offset: undefined, bloom_filter_length: undefined };
  return { bytes, meta: { ...given, ...elsewhere, statistics } };
}

/**
 * The given `rows` of a chunk, which ascend and may repeat. It works on the stored values and their levels, so it needs
 * to know nothing of their type or their nesting. `path` leads from the schema's root to the leaf.
 */
export function picked(pages: Pages, path: SchemaTree[], rows: readonly number[]): Pages {
  const { name, type, type_length } = path[path.length - 1].element;
  // Spark's old timestamps are twelve bytes that the writer has no name for.
  const element: SchemaElement =
    type === 'INT96' ? { name, type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12 } : { name, type, type_length };
  const all = levelled(pages, path, element);
  const starts = all.repetitionLevels.flatMap((level, at) => (level === 0 ? at : []));
  const places = rows.flatMap((row) =>
    Array.from({ length: (starts[row + 1] ?? all.values.length) - starts[row] }, (_, at) => starts[row] + at),
  );
  const { bytes, meta } = written(path, element, false, {
    values: places.map((at) => all.values[at]),
    definitionLevels: places.map((at) => all.definitionLevels[at]),
    repetitionLevels: places.map((at) => all.repetitionLevels[at]),
    maxDefinitionLevel: all.maxDefinitionLevel,
  });
  return { bytes, meta: { ...meta, type: pages.meta.type } };
}

/** The leaf at the end of `path` for the `values` of its top-level column. */
export function encoded(path: SchemaTree[], values: unknown[]): Pages {
  return written(path, path[path.length - 1].element, true, encodeNestedValues(path as WriterTree[], values));
}

function levelled({ bytes, meta }: Pages, schemaPath: SchemaTree[], element: SchemaElement): Levelled {
  const { type = meta.type } = element;
  const { codec, path_in_schema: pathInSchema } = meta;
  const decoder = { type, element, schemaPath, codec, compressors, pathInSchema, parsers: DEFAULT_PARSERS };
  const maxDefinitionLevel = getMaxDefinitionLevel(schemaPath);
  const values: unknown[] = [];
  const all: Levelled = { values, definitionLevels: [], repetitionLevels: [], maxDefinitionLevel };
  const readerOf = (from: Uint8Array) => ({ view: new DataView(from.buffer, from.byteOffset, from.length), offset: 0 });
  let dictionary: DecodedArray = [];
  for (const reader = readerOf(bytes); values.length < meta.num_values; ) {
    const header = parquetHeader(reader);
    const packed = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    reader.offset += header.compressed_page_size;
    const unpacked = () => decompressPage(packed, header.uncompressed_page_size, codec, compressors);
    const { dictionary_page_header: words, data_page_header: first, data_page_header_v2: second } = header;
    if (words) dictionary = readPlain(readerOf(unpacked()), type, words.num_values, element.type_length);
    const about = first ?? second;
    if (about === undefined) continue;
    const page = first ? readDataPage(unpacked(), first, decoder) : readDataPageV2(packed, header, decoder);
    const indexed = about.encoding.endsWith('_DICTIONARY');
    for (let at = 0, stored = 0; at < about.num_values; at++) {
      // A page with no gap, or no list, comes without those levels.
      const level = page.definitionLevels?.[at] ?? maxDefinitionLevel;
      all.definitionLevels.push(level);
      all.repetitionLevels.push(page.repetitionLevels[at] ?? 0);
      if (level < maxDefinitionLevel) values.push(null);
      else values.push(indexed ? dictionary[page.dataPage[stored++]] : page.dataPage[stored++]);
    }
  }
  return all;
}

function written(path: SchemaTree[], element: SchemaElement, stats: boolean, pageData: Levelled): Pages {
  const writer = new ByteWriter();
  const column = {
    columnName: path[path.length - 1].path.join('.'),
    schemaPath: path.map((node) => node.element),
    element,
    stats,
    codec: 'SNAPPY' as const,
    compressors: { SNAPPY: snappyCompress },
    pageSize: PAGE_BYTES,
    columnIndex: false,
    offsetIndex: false,
  };
  const { chunk } = writeColumn({ writer, column: column as WriterColumn, pageData });
  return { bytes: writer.getBytes(), meta: chunk.meta_data as ColumnMetaData };
}
