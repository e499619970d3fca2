import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { addAbortSignal, pipeline, type Readable } from 'node:stream';
import { fromSystemError, LookasideError, messageOf } from '../../errors.js';
import { ByteStream } from './byte-stream.js';
import { LF, startsWith } from './bytes.js';

const READ_BYTES = 512 * 1024;
const SIGNATURE_BYTES = 16;

/** Files that people hand over by mistake, by their first bytes, with what to do instead. */
const UNREADABLE: [signature: string, problem: string][] = [
  ['PK\x03\x04', 'is a workbook or a ZIP archive. Save the sheet as CSV, or unpack the archive'],
  ['\xd0\xcf\x11\xe0', 'is an Excel 97 workbook. Save the sheet as CSV'],
  ['\x28\xb5\x2f\xfd', 'is compressed with zstd. Pipe it through zstdcat'],
  ['\xfd7zXZ\0', 'is compressed with xz. Pipe it through xzcat'],
  ['BZh91AY&SY', 'is compressed with bzip2. Pipe it through bzcat'],
  ['SQLite format 3\0', 'is an SQLite database. Export a table as CSV'],
  ['%PDF-', 'is a PDF document. Export the data as CSV'],
];

/** The path that stands for standard input, or for a program's stream. */
export const STDIN = '-';

/** Where bytes come from, other than by a path. */
export interface SourceOptions {
  /** What the path `STDIN` reads, and what messages call it. */
  stdin?: Readable;
  stdinName?: string;
  signal?: AbortSignal;
}

/** A file or standard input, unpacked if it was gzipped. */
export interface Source {
  /** The name for messages. */
  name: string;
  bytes: ByteStream;
  /** The first few of `bytes`. */
  signature: Buffer;
  /** The size as stored, known for a regular file only. */
  size: number | undefined;
  gzipped: boolean;
  /** How much of `size` has been read. */
  progress(): number;
  close(): void;
}

/** Opens `path`. */
export async function openSource(path: string, options: SourceOptions): Promise<Source> {
  const { stdinName = 'standard input', signal } = options;
  const piped = path === STDIN ? options.stdin : undefined;
  const name = piped ? stdinName : path;
  const size = piped ? undefined : await sizeOf(path);
  const stream = piped ?? createReadStream(path, { highWaterMark: READ_BYTES });
  if (signal) addAbortSignal(signal, stream);
  let read = 0;
  async function* pieces(): AsyncGenerator<Buffer> {
    try {
      for await (const piece of stream as AsyncIterable<Buffer>) {
        read += piece.length;
        yield piece;
      }
    } catch (error) {
      throw signal?.aborted ? signal.reason : fromSystemError(error, `read ${name}`);
    }
  }

  try {
    const enough = (start: Buffer) => start.length >= SIGNATURE_BYTES || start.includes(LF);
    let bytes = new ByteStream(pieces());
    const gzipped = startsWith(await bytes.peek(enough), '\x1f\x8b');
    if (gzipped) bytes = new ByteStream(gunzip(bytes, name));
    const signature = await bytes.peek(enough);
    const problem = UNREADABLE.find(([start]) => startsWith(signature, start))?.[1];
    if (problem) throw new LookasideError('BAD_FORMAT', `${name} ${problem}.`);
    return { name, bytes, signature, size, gzipped, progress: () => read, close: () => stream.destroy() };
  } catch (error) {
    stream.destroy();
    throw error;
  }
}

/** The size of a regular file; `undefined` for a pipe or a device. */
export async function sizeOf(path: string): Promise<number | undefined> {
  const stats = await stat(path).catch((error) => {
    throw fromSystemError(error, `read ${path}`);
  });
  if (stats.isDirectory()) throw new LookasideError('BAD_INPUT', `${path} is a directory. Name the files in it.`);
  return stats.isFile() ? stats.size : undefined;
}

async function* gunzip(packed: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const { createGunzip } = await import('node:zlib');
  try {
    // A failure destroys the last stream, so it surfaces in the loop that reads it and not in the callback.
    yield* pipeline(packed, createGunzip({ chunkSize: READ_BYTES }), () => undefined);
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    const message = `${name} is a damaged or incomplete gzip file (${messageOf(error)}). Fetch or pack it again.`;
    throw new LookasideError('CORRUPT', message, { cause: error });
  }
}
