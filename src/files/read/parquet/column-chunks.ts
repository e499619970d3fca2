/** Makes the column chunks that are not copied as they lie: picked from by rows, or made of values. */
import type { ColumnMetaData, DecodedArray, SchemaElement, SchemaTree } from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { getMaxDefinitionLevel } from 'hyparquet/src/schema.js';
import { compressors } from 'hyparquet-compressors';
import { ByteWriter } from 'hyparquet-writer';
import { writeColumn } from 'hyparquet-writer/src/column.js';
import { snappyCompressor } from 'hysnappy';
import { eachPage, type Pages, readerOf } from './pages.js';

/** A page ends with the first row that takes its values beyond this. */
export const PAGE_BYTES = 1024 * 1024;

/** What all the pages that we write are packed with. */
export const compress = snappyCompressor();

/** Where each value or gap of a leaf stands in its row. */
export interface Levels {
  definitionLevels: number[];
  repetitionLevels: number[];
  maxDefinitionLevel: number;
}

/** A leaf's values as they are stored, with `null` for a gap. */
type Levelled = Levels & { values: unknown[] };

/** The writer takes its types from an older hyparquet, which lacks one logical type. */
type WriterColumn = Parameters<typeof writeColumn>[0]['column'];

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

function levelled(pages: Pages, schemaPath: SchemaTree[], element: SchemaElement): Levelled {
  const { meta } = pages;
  const { type = meta.type } = element;
  const { codec, path_in_schema: pathInSchema } = meta;
  const decoder = { type, element, schemaPath, codec, compressors, pathInSchema, parsers: DEFAULT_PARSERS };
  const maxDefinitionLevel = getMaxDefinitionLevel(schemaPath);
  const values: unknown[] = [];
  const all: Levelled = { values, definitionLevels: [], repetitionLevels: [], maxDefinitionLevel };
  let dictionary: DecodedArray = [];
  for (const { header, packed } of eachPage(pages)) {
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

/** The pages of the leaf at the end of `path`, stored as `element`. */
export function written(path: SchemaTree[], element: SchemaElement, stats: boolean, pageData: Levelled): Pages {
  const writer = new ByteWriter();
  const column = {
    columnName: path[path.length - 1].path.join('.'),
    schemaPath: path.map((node) => node.element),
    element,
    stats,
    codec: 'SNAPPY' as const,
    compressors: { SNAPPY: compress },
    pageSize: PAGE_BYTES,
    columnIndex: false,
    offsetIndex: false,
  };
  const { chunk } = writeColumn({ writer, column: column as WriterColumn, pageData });
  return { bytes: writer.getBytes(), meta: chunk.meta_data as ColumnMetaData };
}
