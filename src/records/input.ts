import { afterLastRow, type Dialect, LINES } from './csv/dialect.js';
import { detectDialect, detectLayout, type Layout, type TableOptions } from './csv/layout.js';
import { RowScanner } from './csv/scanner.js';
import { MAX_RECORD_BYTES } from './faults.js';
import { type Format, formatOfName, hasRecordPerLine, looksLikeJson } from './format.js';
import { toJsonLines } from './json/to-lines.js';
import type { RowGroup } from './parquet.js';
import { Position, type Warn } from './position.js';
import { ByteStream } from './text/byte-stream.js';
import { afterLastLine, COMMA, countLines, startsWith, TAB } from './text/bytes.js';
import { chunksOf } from './text/chunks.js';
import { Text } from './text/encoding.js';
import { openSource, type Source, type SourceOptions } from './text/source.js';

/** How much of a file is looked at to tell how it is written. */
const SAMPLE_BYTES = 64 * 1024;

/** How to read a file. Whatever is left out is detected. */
export interface InputOptions extends SourceOptions, TableOptions {
  format?: Format;
  encoding?: string;
  warn: Warn;
}

interface Opened {
  source: Source;
  position: Position;
}

/** CSV, TSV or plain lines, as UTF-8. */
export interface TableInput extends Opened {
  kind: 'table';
  layout: Layout;
  text: Text;
  /** Everything before the rows, as written: a `sep=` line, titles, and the header without its line end. */
  head: Buffer;
  /** The line end that the file starts with. */
  newline: string;
  /** The rows, in chunks of about `size` bytes. The reader of a chunk advances `position` past it. */
  chunks(size: number): AsyncIterable<Buffer>;
}

/** JSON in any arrangement, as JSON Lines. */
export interface JsonInput extends Opened {
  kind: 'json';
  chunks(size: number): AsyncIterable<Buffer>;
}

/** A Parquet file. */
export interface ParquetInput extends Opened {
  kind: 'parquet';
  groups(timesAsText: boolean): AsyncIterable<RowGroup>;
}

/** An open file of records. */
export type Input = TableInput | JsonInput | ParquetInput;

/**
 * Opens `path` (`-` for standard input), works out how it is written and hands it to `read`. Faults come out with
 * their file and line, odd rows are reported at the end, and the file is closed whatever happens.
 */
export async function withInput<T>(
  path: string,
  options: InputOptions,
  read: (input: Input) => Promise<T>,
): Promise<T> {
  const source = await openSource(path, options);
  const position = new Position(source.name);
  try {
    const result = await read(await detect(path, { source, position }, options));
    position.report(options.warn);
    return result;
  } catch (error) {
    throw options.signal?.aborted ? options.signal.reason : position.locate(error);
  } finally {
    source.close();
  }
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
    chunks: (size) => chunksOf(lines ? stream : toJsonLines(stream), afterLastLine, size),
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

async function openTable(
  stream: ByteStream,
  skipped: Buffer,
  position: Position,
  declared: 'csv' | 'tsv' | 'lines' | undefined,
  options: InputOptions,
): Promise<Pick<TableInput, 'layout' | 'head' | 'newline' | 'chunks'>> {
  const warn: Warn = (message) => options.warn(`${position.name} ${message}`);
  let start = await stream.peek(() => true);
  const newline = /\r\n?|\n/.exec(start.toString('latin1', 0, SAMPLE_BYTES))?.[0] ?? '\n';
  const head = [skipped];
  const pass = (length: number, lines: number) => {
    stream.skip(length);
    position.advance(lines);
  };

  let delimiter = options.delimiter ?? (options.format === 'tsv' ? TAB : undefined);
  const hint =
    declared === 'lines' ? null : /^"?sep=([ -~\t])"?\1*(?:\r\n?|\n)/i.exec(start.toString('latin1', 0, 256));
  if (hint) {
    delimiter = options.delimiter ?? hint[1].charCodeAt(0);
    head.push(start.subarray(0, hint[0].length));
    pass(hint[0].length, 1);
    start = start.subarray(hint[0].length);
  }
  const sample = stream.ended ? start : start.subarray(0, afterLastLine(start) || start.length);
  const dialect: Dialect =
    declared === 'lines' ? LINES : detectDialect(sample, declared, { ...options, delimiter }, warn);
  const layout = detectLayout(sample, dialect, options, warn);
  if (layout.header) {
    head.push(start.subarray(0, layout.header.end));
    pass(layout.header.after, layout.header.lines);
  }
  const chunks = (size: number) => chunksOf(stream, (bytes) => afterLastRow(bytes, dialect), size);
  return { layout, head: Buffer.concat(head), newline, chunks };
}
