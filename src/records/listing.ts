import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { systemCode } from '../errors.js';
import type { InputOptions } from './input.js';
import { checkEncoding } from './text/encoding.js';
import { STDIN, sizeOf } from './text/source.js';

/** A file to be read. */
export interface InputFile {
  path: string;
  /** Known for a regular file only. */
  size: number | undefined;
}

/** The files that `paths` name. A misspelt last name is found here, before the other files have been read. */
export async function listFiles(paths: string[], options: InputOptions): Promise<InputFile[]> {
  options.signal?.throwIfAborted();
  await checkEncoding(options.encoding);
  return Promise.all(paths.map(async (path) => ({ path, size: path === STDIN ? undefined : await sizeOf(path) })));
}

/** Whether two paths name one existing file. */
export async function isSameFile(a: string, b: string): Promise<boolean> {
  const [first, second] = await Promise.all([a, b].map(statIfAny));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

/** What is at `path`, if anything can be seen there. */
export async function statIfAny(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    // Whoever goes on to open the path reports what is wrong with it.
    if (systemCode(error) === undefined) throw error;
    return undefined;
  }
}
