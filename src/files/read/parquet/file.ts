import type { FileHandle } from 'node:fs/promises';
import { type AsyncBuffer, type FileMetaData, parquetMetadataAsync } from 'hyparquet';
import { fromSystemError, LookasideError, messageOf, systemCode } from '../../../errors.js';
import { quoted } from '../faults.js';
import { startsWith } from '../text/bytes.js';
import type { Source } from '../text/source.js';

/** An open Parquet file. */
export interface ParquetFile {
  name: string;
  bytes: AsyncBuffer;
  metadata: FileMetaData;
}

/** Reads the index of the Parquet file that `source` is. */
export async function openParquetFile(source: Source): Promise<ParquetFile> {
  const { name } = source;
  if (startsWith(source.signature, 'PARE')) throw encrypted(name);
  const handle = await source.asFile();
  try {
    const bytes = await slicesOf(handle);
    return { name, bytes, metadata: await parquetMetadataAsync(bytes) };
  } catch (error) {
    throw unreadable(name, undefined, error);
  }
}

/** Refuses to go on to a column whose pages are encrypted, in a file whose index is not. */
export function checkNotEncrypted({ name, metadata }: ParquetFile, column: string): void {
  const chunks = metadata.row_groups[0]?.columns ?? [];
  if (chunks.some((chunk) => chunk.crypto_metadata && chunk.meta_data?.path_in_schema[0] === column)) {
    throw encrypted(`The column ${quoted(column)} of ${name}`);
  }
}

/** The error for whatever stopped the reading of a file, or of one `column` of it. */
export function unreadable(name: string, column: string | undefined, error: unknown): unknown {
  if (error instanceof LookasideError || systemCode(error)) return fromSystemError(error, `read ${name}`);
  const what = column === undefined ? name : `The column ${quoted(column)} of ${name}`;
  const message = `${what} cannot be read as Parquet (${messageOf(error)}). Export it again, or as CSV.`;
  return new LookasideError('BAD_FORMAT', message, { cause: error });
}

function encrypted(what: string): LookasideError {
  return new LookasideError('UNSUPPORTED', `${what} is encrypted. Export it without encryption.`);
}

async function slicesOf(handle: FileHandle): Promise<AsyncBuffer> {
  const { size } = await handle.stat();
  return {
    byteLength: size,
    async slice(start, end = size) {
      if (start < 0 || end > size) throw new Error('it points outside itself');
      const bytes = new Uint8Array(end - start);
      const { bytesRead } = await handle.read(bytes, 0, bytes.length, start);
      if (bytesRead < bytes.length) throw new Error('it was cut short');
      return bytes.buffer;
    },
  };
}
