import { fstatSync, readSync } from 'node:fs';
import type { ColumnChunk, ColumnMetaData, FileMetaData, RowGroup, SchemaElement } from 'hyparquet';
import { fromSystemError, LookasideError, messageOf, systemCode } from '../../../errors.js';
import { quoted } from '../faults.js';

/** The magic number, and before it the length of the footer. */
const TAIL_BYTES = 8;

/** A file's word is not taken for more than this. */
const LARGE_BYTES = 1024 * 1024;

/** A file that any thread of this process can read. */
export interface OpenFile {
  name: string;
  descriptor: number;
}

/** Where the pages of one leaf in one row group lie. */
export interface ChunkPlace {
  start: number;
  end: number;
  codec: ColumnMetaData['codec'];
  /** Its values and nulls. */
  count: number;
}

/** A page whose checksum fails. */
export class ChecksumFault extends Error {}

/** Reads the footer of a Parquet file, which has its schema and the places of its pages. */
export async function readFooter(file: OpenFile): Promise<FileMetaData> {
  const { parquetMetadata } = await import('hyparquet/src/metadata.js');
  try {
    const { size } = fstatSync(file.descriptor);
    const tail = readBytes(file, size - TAIL_BYTES, size);
    if (tail.toString('latin1', 4) !== 'PAR1') throw new Error('it does not end as Parquet does');
    const start = size - TAIL_BYTES - tail.readUInt32LE(0);
    const metadata = parquetMetadata(readBytes(file, start, size), { geoparquet: false });
    const leaves = metadata.schema.slice(1).filter(isLeaf).length;
    if (!metadata.row_groups.every((group) => isSound(group, leaves)))
      throw new Error('a row group is not described in full');
    return metadata;
  } catch (error) {
    throw unreadable(file.name, undefined, error);
  }
}

/** hyparquet takes a footer's fields as they come, even where one is missing or of another type. */
function isSound({ columns, num_rows: rows }: RowGroup, leaves: number): boolean {
  const isCount = (count: unknown) => typeof count === 'bigint' && count >= 0 && count <= Number.MAX_SAFE_INTEGER;
  const isWhole = (meta: ColumnMetaData) =>
    [meta.num_values, meta.total_compressed_size, meta.total_uncompressed_size, meta.data_page_offset].every(isCount) &&
    [meta.dictionary_page_offset ?? 0n, meta.statistics?.null_count ?? 0n].every(
      (count) => typeof count === 'bigint',
    ) &&
    [meta.type, meta.codec, meta.encodings].every(Boolean);
  // Every row has a value or a null in each leaf.
  const fits = ({ meta_data: meta }: ColumnChunk) => meta === undefined || (isWhole(meta) && meta.num_values >= rows);
  return isCount(rows) && columns.length === leaves && (rows === 0n || (leaves > 0 && columns.every(fits)));
}

/** Whether an element of a schema holds values. */
export function isLeaf(element: SchemaElement): boolean {
  return !element.num_children && element.type !== undefined;
}

/** The place of a column chunk, or why it cannot be read. */
export function placeOf(chunk: ColumnChunk): ChunkPlace | 'encrypted' | 'elsewhere' {
  const { meta_data: meta } = chunk;
  if (chunk.crypto_metadata) return 'encrypted';
  if (meta === undefined || chunk.file_path) return 'elsewhere';
  const { dictionary_page_offset: dictionary, data_page_offset: data, codec } = meta;
  // Some writers say 0 for a dictionary that they do not have.
  const start = Number(dictionary && dictionary < data ? dictionary : data);
  return { start, end: start + Number(meta.total_compressed_size), codec, count: Number(meta.num_values) };
}

/** Refuses a chunk of `column` that cannot be read. */
export function checkPlace({ name }: OpenFile, column: string, place: ReturnType<typeof placeOf>): ChunkPlace {
  if (place === 'encrypted') throw encrypted(`The column ${quoted(column)} of ${name}`);
  if (place === 'elsewhere') throw unreadable(name, column, new Error('its pages are not in this file'));
  return place;
}

/** The bytes from `start` up to `end`. */
export function readBytes({ descriptor }: OpenFile, start: number, end: number): Buffer {
  if (!(start >= 0 && start <= end)) throw new Error('it points outside itself');
  if (end - start > LARGE_BYTES && end > fstatSync(descriptor).size) throw new Error('it was cut short');
  const bytes = Buffer.allocUnsafe(end - start);
  for (let done = 0; done < bytes.length; ) {
    const read = readSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), start + done);
    if (read === 0) throw new Error('it was cut short');
    done += read;
  }
  return bytes;
}

/** The error for whatever stopped the reading of a file, or of one `column` of it. */
export function unreadable(name: string, column: string | undefined, error: unknown): unknown {
  // The addon's word for any bytes that it cannot decode is `CORRUPT`.
  if (error instanceof LookasideError ? error.code !== 'CORRUPT' : systemCode(error)) {
    return fromSystemError(error, `read ${name}`);
  }
  const what = column === undefined ? name : `The column ${quoted(column)} of ${name}`;
  if (error instanceof ChecksumFault) {
    return new LookasideError('CORRUPT', `${what} is damaged: a page fails its checksum. Copy or export it again.`);
  }
  const message = `${what} cannot be read as Parquet (${messageOf(error)}). Export it again, or as CSV.`;
  return new LookasideError('BAD_FORMAT', message, { cause: error });
}

/** The error for a file, or a column of it, that is encrypted. */
export function encrypted(what: string): LookasideError {
  return new LookasideError('UNSUPPORTED', `${what} is encrypted. Export it without encryption.`);
}
