import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { type FileHandle, open, realpath, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { fromSystemError } from '../errors.js';
import type { Output } from '../records/enrich/run-plan.js';
import { statIfAny } from '../records/listing.js';

/**
 * Lets `produce` write the file at `path`, which changes only once it has succeeded, so it may be reading that very
 * file. A name that ends in `.gz` is gzipped. A pipe or a device cannot be replaced, and is written directly.
 */
export async function withOutputFile<T>(path: string, produce: (output: Output) => Promise<T>): Promise<T> {
  const drafts: string[] = [];
  let handle: FileHandle | undefined;
  try {
    const old = await statIfAny(path);
    const direct = old !== undefined && !old.isFile();
    const target = old?.isFile() ? await realpath(path) : path;
    const draft = async () => {
      drafts.unshift(join(dirname(target), `.lookaside-${randomUUID()}.tmp`));
      const file = await open(drafts[0], 'wx', old?.mode);
      if (old) await file.chmod(old.mode);
      return file;
    };
    let file = await (direct ? open(path, 'w') : draft());
    handle = file;
    // Members of a gzip file may simply follow each other, so each chunk is packed by itself.
    const pack = /\.gz$/i.test(path) ? promisify((await import('node:zlib')).gzip) : undefined;
    const write = async (bytes: Uint8Array) => file.writeFile(pack ? await pack(bytes) : bytes);
    const prepend = async (bytes: Uint8Array) => {
      await file.close();
      handle = file = await draft();
      await write(bytes);
      for await (const piece of createReadStream(drafts[1])) await file.writeFile(piece);
    };
    const result = await produce(direct ? { write } : { write, prepend });
    // A crash soon after the rename must not leave an empty file where the only copy of the input was.
    if (old?.isFile()) await file.datasync();
    await file.close();
    if (!direct) await rename(drafts[0], target);
    return result;
  } catch (error) {
    throw fromSystemError(error, `write ${path}`);
  } finally {
    await handle?.close();
    await Promise.all(drafts.map((draft) => rm(draft, { force: true })));
  }
}
