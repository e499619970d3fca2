import { constants, open, readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { systemCode } from '../errors.js';
import { pairOf } from './sparkey-files.js';

/** Text that changes whenever `open(path)` might give something else: it covers every file that could take part. */
export async function fingerprint(path: string): Promise<string> {
  const target = basename(path) === '*' ? dirname(path) : path;
  // The hidden files in a folder are those of a build that has not been published.
  const files = await readdir(target).then(
    (names) => names.filter((name) => !name.startsWith('.')).map((name) => join(target, name)),
    () => [target, ...pairOf(target)],
  );
  let text = '';
  for (const file of files.sort()) text += `${file} ${await identify(file).catch(systemCode)}\n`;
  return text;
}

/** NFS answers `stat` from a cache that may be a minute old, but asks the server when a file is opened. */
async function identify(path: string): Promise<string> {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const { dev, ino, size, mtimeNs, ctimeNs } = await file.stat({ bigint: true });
    return [dev, ino, size, mtimeNs, ctimeNs].join();
  } finally {
    await file.close();
  }
}
