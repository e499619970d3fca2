import { LINES } from './csv/dialect.js';
import { openTable } from './csv/open-table.js';
import { withPartitions } from './csv/reshape.js';
import { afterLastRow, RowScanner } from './csv/scanner.js';
import { MAX_RECORD_BYTES } from './faults.js';
import { FORMAT_FACTS, type Format, formatOfName, looksLikeJson, type TableFormat } from './format.js';
import { openJson } from './json/open-json.js';
import { isPartFile, type Partition } from './partitions.js';
import type { Position } from './position.js';
import { refuseText } from './refusals.js';
import { ByteStream } from './text/byte-stream.js';
import { afterLastLine, COMMA, countLines } from './text/bytes.js';
import { Text } from './text/encoding.js';
import { withoutComments } from './text/line-filter.js';
import type { Source } from './text/source.js';
import type { Input, InputOptions } from './types.js';

/** How much of a file is looked at to tell how it is written. */
const SAMPLE_BYTES = 64 * 1024;

/** How a sheet is written as CSV, which is not the user's to say. */
const SHEET: Partial<InputOptions> = {
  format: 'csv',
  delimiter: COMMA,
  quotes: true,
  aligned: false,
  backslashes: false,
  encoding: 'utf-8',
};

/** Works out how `source` is written, and reads it up to its first record. */
export async function detect(
  source: Source,
  position: Position,
  partitions: Partition[] | undefined,
  given: InputOptions,
): Promise<Input> {
  const opened = { source, position };
  const options = source.isSheet ? { ...given, ...SHEET } : given;
  // A page header always follows the magic number, which sets it apart from a column named PAR1.
  const isParquet = /^PAR(1\cU|E.{0,3}\0)/s.test(source.signature.toString('latin1', 0, 8));
  const declared = options.format ?? (isParquet ? 'parquet' : formatOfName(source.contentName));
  const kind = declared && FORMAT_FACTS[declared].kind;
  if (kind === 'parquet') {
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
  if (kind !== 'json' && (tabular || !looksLikeJson(sample))) {
    const table = await openTable({ stream, enough, skipped, position }, declared as TableFormat | undefined, options);
    return { ...opened, kind: 'table', text, ...withPartitions(table, partitions) };
  }
  const naming = { declared, isPart: isPartFile(source.contentName), partitions };
  return { ...opened, kind: 'json', ...(await openJson(stream, sample, position, naming, options)) };
}

/** Whether `bytes` is enough to tell how a file is written. */
function isSample(bytes: Buffer, format: Format | undefined): boolean {
  if (format && FORMAT_FACTS[format].perLine) return true;
  if (bytes.length < SAMPLE_BYTES) return false;
  // A table needs its whole header, however wide; minified JSON has no line end to wait for.
  return bytes.length > MAX_RECORD_BYTES / 16 || afterLastRow(bytes, { delimiter: COMMA, quotes: true }) > 0;
}

async function skipLines(stream: ByteStream, count: number): Promise<Buffer> {
  const skipped: Buffer[] = [];
  for (let left = count; left > 0; ) {
    const bytes = await stream.peek((start) => afterLastLine(start) > 0 || start.length > MAX_RECORD_BYTES);
    if (bytes.length === 0) break;
    const lines = new RowScanner(bytes.subarray(0, afterLastLine(bytes) || bytes.length), LINES, false, 1);
    while (left > 0 && lines.next()) left--;
    skipped.push(bytes.subarray(0, lines.after));
    stream.skip(lines.after);
  }
  return Buffer.concat(skipped);
}
