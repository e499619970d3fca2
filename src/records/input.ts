import { afterLastRow, LINES } from './csv/dialect.js';
import type { TableOptions } from './csv/layout.js';
import { openTable, type Table } from './csv/open-table.js';
import { RowScanner } from './csv/scanner.js';
import { MAX_RECORD_BYTES } from './faults.js';
import { type Format, formatOfName, hasRecordPerLine, looksLikeJson } from './format.js';
import { toJsonLines } from './json/to-lines.js';
import type { RowGroup } from './parquet.js';
import { Position, type Warn } from './position.js';
import { ByteStream } from './text/byte-stream.js';
import { afterLastLine, COMMA, countLines, startsWith } from './text/bytes.js';
import { chunksOf } from './text/chunks.js';
import { Text } from './text/encoding.js';
import { openSource, type Source, type SourceOptions } from './text/source.js';

/** How much of a file is looked at to tell how it is written. */
const SAMPLE_BYTES = 64 * 1024;

/** How to read a file. Whatever is left out is detected. */
export interface InputOptions extends SourceOptions, TableOptions {
  format?: Format;
  encoding?: string;
  /** By default only spaces that nothing vouches for are dropped: those outside quotes. */
  trim?: boolean;
  /** Whether to go on past extra cells, and past records that lack the key's field. */
  ragged?: boolean;
  warn: Warn;
}

interface Opened {
  source: Source;
  position: Position;
}

/** CSV, TSV or plain lines, as UTF-8. */
export interface TableInput extends Opened, Table {
  kind: 'table';
  text: Text;
}

/** JSON in any arrangement, as JSON Lines. */
export interface JsonInput extends Opened {
  kind: 'json';
  chunks(size: number, limit?: number): AsyncIterable<Buffer>;
}

/** A Parquet file. */
export interface ParquetInput extends Opened {
  kind: 'parquet';
  groups(timesAsText: boolean): AsyncIterable<RowGroup>;
}

/** An open file of records. */
export type Input = TableInput | JsonInput | ParquetInput;

/**
 * Opens `path`, works out how it is written and yields what `read` makes of it. Faults come out with their file and
 * line, odd rows are reported at the end, and the file is closed whatever happens.
 */
export async function* readInput<T>(
  path: string,
  options: InputOptions,
  read: (input: Input) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const source = await openSource(path, options);
  const position = new Position(source.name);
  try {
    yield* read(await detect(path, { source, position }, options));
    position.report(options.warn);
  } catch (error) {
    throw options.signal?.aborted ? options.signal.reason : position.locate(error);
  } finally {
    source.close();
  }
}

/** `readInput`, for a reader with one result. */
export async function withInput<T>(
  path: string,
  options: InputOptions,
  read: (input: Input) => Promise<T>,
): Promise<T> {
  const results: T[] = [];
  async function* once(input: Input): AsyncGenerator<T> {
    yield await read(input);
  }
  for await (const result of readInput(path, options, once)) results.push(result);
  return results[0];
}

async function detect(path: string, opened: Opened, options: InputOptions): Promise<Input> {
  const { source, position } = opened;
  // A page header always follows the magic number, which sets it apart from a column named PAR1.
  const declared = options.format ?? (startsWith(source.signature, 'PAR1\x15') ? 'parquet' : formatOfName(path));
  if (declared === 'parquet') {
    const { readParquet } = await import('./parquet.js');
    position.unit = 'record';
    return { ...opened, kind: 'parquet', groups: (timesAsText) => readParquet(path, source, timesAsText) };
  }

  const text = new Text(source, options.encoding, options.warn);
  const stream = new ByteStream(text, source.size === undefined);
  const skipped = await skipLines(stream, options.skip ?? 0);
  position.advance(countLines(skipped));
  const start = await stream.peek((bytes) => isSample(bytes, options.format));
  const sample = start.toString('utf8', 0, 2 * SAMPLE_BYTES);
  const tabular = options.format !== undefined || options.delimiter !== undefined;
  const json = declared === 'json' || declared === 'jsonl' || declared === 'dump';
  if (declared === 'lines' || (!json && (tabular || !looksLikeJson(sample)))) {
    return { ...opened, kind: 'table', text, ...(await openTable(stream, skipped, position, declared, options)) };
  }
  const lines = declared === 'dump' || options.format === 'jsonl' || hasRecordPerLine(sample);
  if (!lines) Object.assign(position, { unit: 'record', line: 1 });
  return {
    ...opened,
    kind: 'json',
    chunks: (size, limit) => chunksOf(lines ? stream : toJsonLines(stream), afterLastLine, size, limit),
  };
}

/** Whether `bytes` is enough to tell how a file is written. Lines need no telling, and their writer may be a person. */
function isSample(bytes: Buffer, format: Format | undefined): boolean {
  if (format === 'lines' || format === 'jsonl' || format === 'dump') return true;
  if (bytes.length < SAMPLE_BYTES) return false;
  // A table needs its whole header, however wide; minified JSON has no line end to wait for.
  return bytes.length > MAX_RECORD_BYTES / 16 || afterLastRow(bytes, { delimiter: COMMA, quotes: true }) > 0;
}

async function skipLines(stream: ByteStream, count: number): Promise<Buffer> {
  const skipped: Buffer[] = [];
  while (skipped.length < count) {
    let length = 0;
    const bytes = await stream.peek((start) => {
      const scanner = new RowScanner(start, LINES, false);
      length = scanner.next() ? scanner.after : 0;
      return length < start.length || length > MAX_RECORD_BYTES;
    });
    if (bytes.length === 0) break;
    skipped.push(bytes.subarray(0, length));
    stream.skip(length);
  }
  return Buffer.concat(skipped);
}
