import { option } from '../../../remedies.js';
import { isColumnNumber } from '../columns.js';
import { quoted } from '../faults.js';
import { type Format, hasRecordPerLine } from '../format.js';
import { missingFrom, type Partition } from '../partitions.js';
import type { Position, Warn } from '../position.js';
import { ByteStream } from '../text/byte-stream.js';
import { afterLastLine } from '../text/bytes.js';
import { chunksOf } from '../text/chunks.js';
import { filterLines, type LineOptions } from '../text/line-filter.js';
import { arraysIn, hasWanted, isLikeRecord, outline, ROOT, recordsIn } from './document.js';
import { hasFields } from './fields.js';
import { withPartitions } from './lines.js';
import { namesOf } from './parse.js';
import { Splitter } from './splitter.js';

/** How much of a document is looked at to find its records. */
const OUTLINE_BYTES = 4 * 1024 * 1024;

/** What the user has said about JSON. */
export interface JsonOptions extends LineOptions {
  format?: Format;
  /** The path of the array of records inside a document, or of the object whose members they are. */
  records?: string;
  wanted?: readonly string[];
  warn: Warn;
}

/** JSON in any arrangement, as JSON Lines. */
export interface JsonRecords {
  /** The first record's fields, in order, where a column was asked for by its number. */
  fields: string[];
  /** Whether the records are the members of an object, as `{ key, value }`. Known once a chunk has come. */
  isMap(): boolean;
  chunks(size: number, limit?: number): AsyncIterable<Buffer>;
}

/** What the name of a file tells, or the user in its place. */
interface Naming {
  declared: Format | undefined;
  isPart: boolean;
  partitions: Partition[] | undefined;
}

/** Finds the records in `given`, which `sample` begins. */
export async function openJson(
  given: ByteStream,
  sample: string,
  position: Position,
  naming: Naming,
  options: JsonOptions,
): Promise<JsonRecords> {
  const { declared, partitions } = naming;
  const text = filterLines(given, { comments: options.comments }, { quotesAfter: ',:[{\t', backslashes: true });
  const isLines = declared === 'dump' || options.format === 'jsonl';
  const mayBeDocument = !isLines && declared !== 'jsonl' && /^\s*\{/.test(sample);
  const path = options.records ?? (mayBeDocument ? await guessPath(text, position.name, naming, options) : undefined);
  const perLine = path === undefined && (isLines ? (await firstLine(text)) !== '{' : hasRecordPerLine(sample));
  if (!perLine) Object.assign(position, { unit: 'record', line: 1 });
  const splitter = perLine ? undefined : new Splitter(path, options.records === undefined, position.name);
  const lines = splitter ? new ByteStream(splitter.linesOf(text)) : text;

  const fields = options.wanted?.some(isColumnNumber) || partitions?.length ? namesOf(await firstLine(lines)) : [];
  return {
    fields: [...fields, ...missingFrom(fields, partitions).map(([name]) => name)],
    isMap: () => splitter?.isMap ?? false,
    chunks(size, limit) {
      const chunks = chunksOf(lines, afterLastLine, size, limit);
      return partitions?.length ? withPartitions(chunks, partitions) : chunks;
    },
  };
}

/** The path of the records in a file that starts with an object; `undefined` if that is a record itself. */
async function guessPath(
  text: ByteStream,
  file: string,
  { declared, isPart }: Naming,
  { wanted = [], warn }: JsonOptions,
): Promise<string | undefined> {
  let start = await text.peek((bytes) => bytes.length > 0);
  let first = outline(start);
  // A pipe that falls silent after one whole object is waiting for our answer to that record.
  for (let silent = false; first && !text.ended && start.length < OUTLINE_BYTES; first = outline(start)) {
    if (first.closed && (silent || hasWanted(first.object, wanted))) return undefined;
    const { length } = start;
    start = await text.peek((bytes) => bytes.length >= 2 * length);
    silent = start.length === length;
  }
  if (first === undefined) return undefined;
  const { object } = first;
  if (hasWanted(object, wanted)) {
    const [list] = arraysIn(object).filter(([, [item]]) => hasFields(item) && hasWanted(item, wanted));
    if (list)
      warn(`${file} was read as one record. If its records are those inside, pass ${option('records', list[0])}.`);
    return undefined;
  }
  const isLoneLine = wanted.every(isColumnNumber) && /^.*[\r\n]\s*$/.test(start.toString().trimStart());
  // Spark names its JSON Lines .json, and a part may hold just one.
  if (isLoneLine && isPart) return undefined;
  const path = recordsIn(object, wanted, file);
  if (isLoneLine && path === ROOT && isLikeRecord(object, declared === 'json')) return undefined;
  if (
    path !== undefined &&
    path !== ROOT &&
    wanted.length === 0 &&
    Object.keys(object).length > 1 &&
    path !== 'features'
  ) {
    warn(`${file} was read as the records in ${quoted(path)}. If it is one record, pass ${option('format', 'jsonl')}.`);
  }
  return path;
}

async function firstLine(text: ByteStream): Promise<string> {
  const lines = (bytes: Buffer) =>
    bytes
      .toString()
      .trimStart()
      .split(/[\r\n]/, 2);
  const isEnough = (bytes: Buffer) => bytes.length > OUTLINE_BYTES || lines(bytes).length > 1;
  return lines(await text.peek(isEnough))[0].trim();
}
