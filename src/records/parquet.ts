import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type AsyncBuffer,
  type FileMetaData,
  type ParquetParsers,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { fromSystemError, LookasideError, messageOf, systemCode } from '../errors.js';
import { type Fields, hasFields, setField } from './json/fields.js';
import { parseRecord } from './json/parse.js';
import { asBuffer } from './text/bytes.js';
import type { Source } from './text/source.js';

/** Text that is not UTF-8 stays bytes, and JSON columns keep their long integers. */
const PARSERS: Partial<ParquetParsers> = {
  stringFromBytes: (bytes) => bytes && (isUtf8(bytes) ? asBuffer(bytes).toString() : bytes),
  jsonFromBytes: (bytes) => bytes && parseRecord(asBuffer(bytes).toString()),
};

/** For rows that pass through as JSON, where a `Date` would drop microseconds and give a day a time. */
const TIMES_AS_TEXT: Partial<ParquetParsers> = {
  timestampFromMicroseconds: (count) => timeText(count, 6),
  timestampFromNanoseconds: (count) => timeText(count, 9),
  dateFromDays: (days) => new Date(days * 86_400_000).toISOString().split('T')[0],
};

/** One row group's rows. */
export interface RowGroup {
  /** The top-level columns, in the file's order. */
  columns: string[];
  rows: Fields[];
  /** The share of the file's rows up to the end of this group. */
  done: number;
}

/** Reads the Parquet file at `path`, opened as `source`, a row group at a time. */
export async function* readParquet(path: string, source: Source, timesAsText: boolean): AsyncGenerator<RowGroup> {
  let handle: FileHandle | undefined;
  try {
    // The index of a Parquet file is at its end, so a stream has to be put down before it can be read.
    const streamed = source.size === undefined || source.gzipped;
    const spool = join(tmpdir(), `lookaside-${randomUUID()}.parquet`);
    handle = await (streamed ? open(spool, 'wx+', 0o600) : open(path));
    if (streamed) {
      // Without a name it goes when the process does, however that ends.
      await rm(spool);
      await writeFile(handle, source.bytes);
    }
    const file = await slicesOf(handle);
    const metadata = await parquetMetadataAsync(file);
    const columns = parquetSchema(metadata).children.map((column) => column.element.name);
    const scales = takeOverColumns(metadata);
    const parsers = timesAsText ? { ...PARSERS, ...TIMES_AS_TEXT } : PARSERS;
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const rows = await parquetReadObjects({ file, metadata, compressors, parsers, utf8: false, rowStart, rowEnd });
      for (const row of rows) {
        for (const [name, scale] of scales) row[name] = decimal(row[name], scale);
        simplify(row);
      }
      yield { columns, rows, done: rowEnd / Number(metadata.num_rows) };
      rowStart = rowEnd;
    }
  } catch (error) {
    if (error instanceof LookasideError || systemCode(error)) throw fromSystemError(error, `read ${source.name}`);
    const message = `${source.name} cannot be read as Parquet (${messageOf(error)}). Export it again, or as CSV.`;
    throw new LookasideError('BAD_FORMAT', message, { cause: error });
  } finally {
    await handle?.close();
  }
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

/**
 * Edits the schema so that hyparquet leaves top-level decimals raw, since it would round them and warehouses export
 * ids as DECIMAL(38, 0), and tries unlabelled bytes as text, as older writers meant them. Returns the decimals' scales.
 */
function takeOverColumns(metadata: FileMetaData): Map<string, number> {
  const scales = new Map<string, number>();
  for (const { element } of parquetSchema(metadata).children) {
    const { converted_type: converted, logical_type: logical } = element;
    if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
      scales.set(element.name, logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0));
      element.converted_type = element.logical_type = undefined;
    } else if (element.type === 'BYTE_ARRAY' && (converted === 'ENUM' || !(converted || logical))) {
      element.converted_type = 'UTF8';
    }
  }
  return scales;
}

/** A decimal as an integer where it is one, as a number where that keeps its digits, and else as text. */
function decimal(raw: Uint8Array | number | bigint | null | undefined, scale: number): unknown {
  if (raw === null || raw === undefined) return null;
  const units =
    raw instanceof Uint8Array
      ? BigInt.asIntN(8 * raw.length, BigInt(`0x0${asBuffer(raw).toString('hex')}`))
      : BigInt(raw);
  const unit = 10n ** BigInt(scale);
  if (units % unit === 0n) return units / unit;
  const size = units < 0n ? -units : units;
  const text = `${units < 0n ? '-' : ''}${size / unit}.${String(size % unit).padStart(scale, '0')}`.replace(/0+$/, '');
  return text.replace(/^[-0.]+|\./g, '').length <= 15 ? Number(text) : text;
}

/** Makes a value what the same data would be in JSON: 64-bit integers are numbers where exact, and gaps are `null`. */
function simplify(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (Array.isArray(value)) return value.map(simplify);
  if (hasFields(value)) for (const name of Object.keys(value)) setField(value, name, simplify(value[name]));
  return value ?? null;
}

/** ISO 8601 text for a time counted in units of 10^-`digits` seconds. */
function timeText(count: bigint | null | undefined, digits: number): string | null {
  if (count === null || count === undefined) return null;
  const unit = 10n ** BigInt(digits);
  const fraction = ((count % unit) + unit) % unit;
  const seconds = new Date(Number((count - fraction) / unit) * 1000).toISOString().slice(0, -4);
  return `${seconds}${String(fraction)
    .padStart(digits, '0')
    .replace(/(?<=^(\d{3})+)0+$/, '')}Z`;
}
