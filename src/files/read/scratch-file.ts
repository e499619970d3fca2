import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A file in the system's temporary folder. Without a name it goes when the process does, however that ends. */
export async function openScratchFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `lookaside-${randomUUID()}.tmp`);
  const file = await open(path, 'wx+', 0o600);
  await rm(path);
  return file;
}
