import type { ColumnChunk, ColumnMetaData, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import type { ParquetFile } from './file.js';

/** The pages of one leaf in one row group. The offsets in `meta` are those of wherever they came from. */
export interface Pages {
  bytes: Uint8Array;
  meta: ColumnMetaData;
}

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

/** Some bytes, as hyparquet's functions read them. */
export function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** Each page's header and its bytes as they lie, until the chunk has given all its values. */
export function* eachPage({ bytes, meta }: Pages): Generator<{ header: PageHeader; packed: Uint8Array }> {
  const reader = readerOf(bytes);
  for (let values = 0; values < meta.num_values; ) {
    const header = parquetHeader(reader);
    if (!(header.compressed_page_size >= 0)) throw new Error('a page has no size');
    const packed = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    reader.offset += header.compressed_page_size;
    values += (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    yield { header, packed };
  }
}
