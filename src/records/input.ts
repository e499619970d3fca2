import { afterLastRow, LINES } from './csv/dialect.js';
import type { TableOptions } from './csv/layout.js';
import { openTable, type Table } from './csv/open-table.js';
import { withPartitions } from './csv/reshape.js';
import { RowScanner } from './csv/scanner.js';
import { MAX_RECORD_BYTES } from './faults.js';
import { type Format, formatOfName, looksLikeJson } from './format.js';
import { type JsonOptions, type JsonRecords, openJson } from './json/open-json.js';
import type { InputFile } from './listing.js';
import { unpack } from './packed/unpack.js';
import type { ParquetRecords } from './parquet/open-parquet.js';
import { isPartFile, type Partition } from './partitions.js';
import { Position } from './position.js';
import { refuseText } from './refusals.js';
import { ByteStream } from './text/byte-stream.js';
import { COMMA, countLines } from './text/bytes.js';
import { Text } from './text/encoding.js';
import { withoutComments } from './text/line-filter.js';
import { Source, type SourceOptions } from './text/source.js';
import type { SheetOptions } from './workbook/read-sheet.js';

/** How much of a file is looked at to tell how it is written. */
const SAMPLE_BYTES = 64 * 1024;

/** How to read a file. Whatever is left out is detected. */
export interface InputOptions extends SourceOptions, SheetOptions, TableOptions, JsonOptions {
  encoding?: string;
  /** By default only spaces that nothing vouches for are dropped: those outside quotes. */
  trim?: boolean;
  /** Whether to go on past extra cells, and past records that lack the key's field. */
  ragged?: boolean;
}

const SHEET: Partial<InputOptions> = {
  format: 'csv',
  delimiter: COMMA,
  quotes: true,
  aligned: false,
  backslashes: false,
  encoding: 'utf-8',
};

interface Opened {
  source: Source;
  position: Position;
}

/** CSV, TSV, a sheet or plain lines, as UTF-8. */
export interface TableInput extends Opened, Table {
  kind: 'table';
  text: Pick<Text, 'wantsMark'>;
}

/** JSON in any arrangement, as JSON Lines. */
export interface JsonInput extends Opened, JsonRecords {
  kind: 'json';
}

/** A Parquet file. */
export interface ParquetInput extends Opened, ParquetRecords {
  kind: 'parquet';
}

/** An open file of records. */
export type Input = TableInput | JsonInput | ParquetInput;

/**
 * Opens `file`, works out how it is written and yields what `read` makes of it. Faults come out with their file and
 * line, odd rows are reported at the end, and the file is closed whatever happens.
 */
export async function* readInput<T>(
  file: InputFile | string,
  options: InputOptions,
  read: (input: Input) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const { path, partitions }: InputFile = typeof file === 'string' ? { path: file } : file;
  const source = await Source.open(path, options);
  const position = new Position(source.name);
  try {
    await unpack(source, options);
    yield* read(await detect({ source, position }, partitions, options));
    position.report(options.warn);
  } catch (error) {
    throw options.signal?.aborted ? options.signal.reason : position.locate(error);
  } finally {
    await source.close();
  }
}

/** `readInput`, for a reader with one result. */
export async function withInput<T>(
  file: InputFile | string,
  options: InputOptions,
  read: (input: Input) => Promise<T>,
): Promise<T> {
  const results: T[] = [];
  async function* once(input: Input): AsyncGenerator<T> {
    yield await read(input);
  }
  for await (const result of readInput(file, options, once)) results.push(result);
  return results[0];
}

async function detect(opened: Opened, partitions: Partition[] | undefined, given: InputOptions): Promise<Input> {
  const { source, position } = opened;
  // How a sheet is written as CSV is not the user's to say.
  const options = source.isSheet ? { ...given, ...SHEET } : given;
  // A page header always follows the magic number, which sets it apart from a column named PAR1.
  const isParquet = /^PAR(1\cU|E.{0,3}\0)/s.test(source.signature.toString('latin1', 0, 8));
  const declared = options.format ?? (isParquet ? 'parquet' : formatOfName(source.contentName));
  if (declared === 'parquet') {
    const { openParquet } = await import('./parquet/open-parquet.js');
    position.unit = 'record';
    return { ...opened, kind: 'parquet', ...(await openParquet(source, partitions, options.wanted)) };
  }

  const text = new Text(source, options.encoding, options.warn);
  const stream = new ByteStream(text, source.size === undefined);
  const skipped = await skipLines(stream, options.skip ?? 0);
  position.advance(countLines(skipped));
  const enough = (bytes: Buffer) => isSample(bytes, options.format);
  const start = await stream.peek(
    (bytes) => bytes.length > MAX_RECORD_BYTES / 16 || enough(withoutComments(bytes, options)),
  );
  const sample = withoutComments(start, options).toString('utf8', 0, 2 * SAMPLE_BYTES);
  if (options.format === undefined) refuseText(source.name, sample);
  const tabular = options.format !== undefined || options.delimiter !== undefined;
  const json = declared === 'json' || declared === 'jsonl' || declared === 'dump';
  if (declared === 'lines' || (!json && (tabular || !looksLikeJson(sample)))) {
    const table = await openTable({ stream, enough, skipped, position }, declared, options);
    return { ...opened, kind: 'table', text, ...withPartitions(table, partitions) };
  }
  // Spark names its JSON Lines .json, and a part may hold just one.
  const named = declared === 'json' && !options.format && isPartFile(source.contentName) ? 'jsonl' : declared;
  return { ...opened, kind: 'json', ...(await openJson(stream, sample, position, named, partitions, options)) };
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
