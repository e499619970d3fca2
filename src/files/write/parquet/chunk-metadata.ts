/** What a footer says of columns and their chunks, in the form that hyparquet-writer takes. */
import type { ColumnMetaData, SchemaElement } from 'hyparquet';
import type { Leaf } from '../../read/parquet/schema.js';
import { asBuffer } from '../../read/text/bytes.js';
import type { EncodedLeaf } from './leaf-writer.js';

/** Of the chunk at `offset` that has the dictionary of the first of `parts`, and then the pages of each. */
export function chunkMetadata({ element, path }: Leaf, parts: EncodedLeaf[], offset: number): ColumnMetaData {
  const [{ dictionaryBytes }] = parts;
  const sum = (count: (part: EncodedLeaf) => number) => BigInt(parts.reduce((total, part) => total + count(part), 0));
  return {
    type: element.type as ColumnMetaData['type'],
    encodings: dictionaryBytes > 0 ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
    path_in_schema: path,
    codec: 'SNAPPY',
    num_values: sum((part) => part.entries),
    total_compressed_size: BigInt(dictionaryBytes) + sum((part) => part.dataBytes),
    total_uncompressed_size: BigInt(parts[0].plainDictionaryBytes) + sum((part) => part.plainDataBytes),
    dictionary_page_offset: dictionaryBytes > 0 ? BigInt(offset) : undefined,
    data_page_offset: BigInt(offset + dictionaryBytes),
    statistics: { null_count: sum((part) => part.nulls), ...boundsOf(element, parts) },
  };
}

/** Of a chunk that is copied from the offset `from` in its file to `to`. */
export function movedMetadata(given: ColumnMetaData, path: string[], from: number, to: number): ColumnMetaData {
  const { type, codec, num_values, total_compressed_size, total_uncompressed_size, geospatial_statistics } = given;
  return {
    type,
    codec,
    num_values,
    total_compressed_size,
    total_uncompressed_size,
    geospatial_statistics,
    // hyparquet-writer has no number for ALP. Each page says its own encoding.
    encodings: given.encodings.filter((encoding) => encoding !== 'ALP'),
    encoding_stats: given.encodings.includes('ALP') ? undefined : given.encoding_stats,
    path_in_schema: path,
    dictionary_page_offset: from < given.data_page_offset ? BigInt(to) : undefined,
    data_page_offset: given.data_page_offset + BigInt(to - from),
    // The bounds are left out, since hyparquet has rounded them.
    statistics: given.statistics && { null_count: given.statistics.null_count },
  };
}

/** hyparquet-writer gives the width of an integer a type that other readers refuse. The older label says the same. */
export function writable(element: SchemaElement): SchemaElement {
  const { logical_type: logical } = element;
  if (logical?.type !== 'INTEGER') return element;
  const converted = `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}` as SchemaElement['converted_type'];
  return { ...element, converted_type: converted, logical_type: undefined };
}

function boundsOf({ type }: SchemaElement, parts: EncodedLeaf[]): ColumnMetaData['statistics'] {
  const filled = parts.filter(({ entries, nulls }) => nulls < entries);
  if (filled.length === 0 || filled.some(({ bounds }) => bounds === undefined)) return {};
  const all = filled.flatMap(({ bounds = [] }) => bounds.map(asBuffer));
  if (type === 'BYTE_ARRAY') return { min_value: all.sort(Buffer.compare)[0], max_value: all.at(-1) };
  const numbers = all.map((bound) => (type === 'INT64' ? bound.readBigInt64LE() : bound.readDoubleLE()));
  const [least, greatest] = [numbers.sort((a, b) => Number(a > b) - Number(a < b))[0], numbers.at(-1)];
  // A reader may sort -0 before 0.
  return { min_value: least === 0 ? -0 : least, max_value: greatest === 0 ? 0 : greatest };
}
