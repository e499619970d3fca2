import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { type FileHandle, open, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { replaceFile } from '../../build/publishing.js';
import { TemporaryFolder } from '../../build/temporary-folder.js';
import { fromSystemError } from '../../errors.js';
import { statIfAny } from '../read/listing.js';
import type { ByteSink } from './types.js';

type Produce<T> = (sink: ByteSink) => Promise<T>;

/**
 * Lets `produce` write the file at `path`, which changes only once it has succeeded, so it may be reading that very
 * file. A name that ends in `.gz` is gzipped. A pipe or a device cannot be replaced, and is written directly.
 */
export async function withOutputFile<T>(path: string, produce: Produce<T>): Promise<T> {
  let folder: TemporaryFolder | undefined;
  let handle: FileHandle | undefined;
  try {
    const old = await statIfAny(path);
    const target = old?.isFile() ? await realpath(path) : path;
    if (old === undefined || old.isFile()) folder = new TemporaryFolder(dirname(target));
    let draft = folder ? join(folder.path, 'draft') : path;
    let file = await open(draft, 'w');
    handle = file;
    // Members of a gzip file may simply follow each other, so each chunk is packed by itself.
    const pack = /\.gz$/i.test(path) ? promisify((await import('node:zlib')).gzip) : undefined;
    const write = async (bytes: Uint8Array) => writeAll(file, pack ? await pack(bytes) : bytes);
    const prepend = async (bytes: Uint8Array) => {
      const rest = draft;
      draft += '+';
      await file.close();
      handle = file = await open(draft, 'w');
      await write(bytes);
      for await (const piece of createReadStream(rest)) await file.writeFile(piece);
    };
    const result = await produce(folder ? { write, prepend } : { write });
    // A crash soon after the rename must not leave an empty file where the only copy of the input was.
    if (old?.isFile()) await file.datasync();
    await file.close();
    if (folder) replaceFile(draft, target);
    return result;
  } catch (error) {
    throw fromSystemError(error, `write ${path}`);
  } finally {
    await handle?.close();
    folder?.remove();
  }
}

/** Unlike `writeFile`, this asks for all at once: each request waits for a turn of an event loop that is busy with rows. */
async function writeAll(file: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length; ) at += (await file.write(bytes, at)).bytesWritten;
}

/** Whether `output` is a stream rather than a path. */
export function isWritable(output: unknown): output is NodeJS.WritableStream {
  return typeof output === 'object' && output !== null && 'write' in output;
}

/** Lets `produce` write to a stream, which is then ended or destroyed as by `pipeline`. */
export async function withOutputStream<T>(
  stream: NodeJS.WritableStream,
  signal: AbortSignal | undefined,
  produce: Produce<T>,
): Promise<T> {
  const pipe = new PassThrough();
  const piped = pipeline(pipe, stream, { signal });
  // Its failure is raised by the next write, or at the end.
  piped.catch(() => undefined);
  const write = async (bytes: Uint8Array) => {
    if (pipe.destroyed) await piped;
    // A copy, because the stream may keep it.
    if (!pipe.write(Buffer.from(bytes))) await once(pipe, 'drain').catch(() => piped);
  };
  try {
    const result = await produce({ write });
    pipe.end();
    await piped;
    return result;
  } catch (error) {
    pipe.destroy(error as Error);
    throw signal?.aborted ? signal.reason : fromSystemError(error, 'write the output');
  }
}
