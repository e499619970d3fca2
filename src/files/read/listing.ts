import type { BigIntStats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fromSystemError, LookasideError, systemCode } from '../../errors.js';
import { isAside } from './format.js';
import type { InputFile, InputOptions } from './input.js';
import { refuseTable, warnOfTables } from './lake-tables.js';
import { partitionsOf } from './partitions.js';
import { checkEncoding } from './text/encoding.js';
import { STDIN } from './text/source.js';

/** What Hadoop and Spark leave beside their part files, and a shell's `*` takes with them. */
const MARKER = /^(_SUCCESS|_temporary|_(common_)?metadata|_(started|committed)_\w+|\..*\.crc)$/;

/** A file, and whether it was found in a folder that the user named. */
type Found = InputFile & { inFolder: boolean };

/**
 * The files that `paths` name: a folder stands for all the data beneath it, in the order of the names. A misspelt last
 * path is found here, before the other files have been read.
 */
export async function listFiles(paths: string[], options: InputOptions): Promise<InputFile[]> {
  options.signal?.throwIfAborted();
  await checkEncoding(options.encoding);
  const files: Found[] = [];
  for (const path of paths) {
    if (path === STDIN) files.push({ path, inFolder: false });
    else if (!MARKER.test(basename(path))) await gather(path, false, files);
  }
  if (files.length === 0) throw new LookasideError('BAD_INPUT', `${paths[0]} holds no files of records.`);
  warnOfTables(files, options.warn);
  const partitions = partitionsOf(files, options.wanted ?? []);
  return files.map(({ path, size }, index) => ({ path, size, partitions: partitions[index] }));
}

async function gather(path: string, inFolder: boolean, files: Found[]): Promise<void> {
  try {
    const stats = await stat(path);
    if (!stats.isDirectory()) {
      // An empty partition of a job leaves an empty file.
      if (!inFolder || stats.size > 0) files.push({ path, size: stats.isFile() ? stats.size : undefined, inFolder });
      return;
    }
    const names = await readdir(path);
    refuseTable(path);
    for (const name of names.sort(byNumbers)) if (!isAside(name)) await gather(join(path, name), true, files);
  } catch (error) {
    throw fromSystemError(error, `read ${path}`);
  }
}

/** Puts `data_2` before `data_10`, which is the order they were written in, whatever the locale. */
function byNumbers(a: string, b: string): number {
  const [first, second] = [a, b].map(
    (name) => `${name.replace(/\d+/g, (digits) => digits.padStart(20, '0'))}\0${name}`,
  );
  return first < second ? -1 : 1;
}

/** Whether two paths name one existing file. */
export async function isSameFile(a: string, b: string): Promise<boolean> {
  const [first, second] = await Promise.all([a, b].map(statIfAny));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

/** What is at `path`, if anything can be seen there. */
export async function statIfAny(path: string): Promise<BigIntStats | undefined> {
  try {
    // A file's id on Windows is too large for a number.
    return await stat(path, { bigint: true });
  } catch (error) {
    // Whoever goes on to open the path reports what is wrong with it.
    if (systemCode(error) === undefined) throw error;
    return undefined;
  }
}
