/** How Sparkey names the two files of a store, and Scio the stores of a sharded set. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { LookasideError } from '../errors.js';

/** Matches the name of each file of a set. Its groups are the shard's number, and how many there are. */
export const PART_NAME = /^part-(\d+)-of-(\d+)\.sp[il]$/;

const EXTENSION = /\.sp[il]$/;
/** The first bytes of an index, and of a log. */
const MAGICS = ['8f31119a', '959cb349'];
const MAX_SHARDS = 32_767;

/** The index and the log of the store that `path` names, with or without an extension. */
export function pairOf(path: string): [index: string, log: string] {
  const base = path.replace(EXTENSION, '');
  return [`${base}.spi`, `${base}.spl`];
}

/** The index and the log of each shard of a set, in order. */
export function setOf(directory: string, shards: number): string[] {
  const padded = (number: number): string => String(number).padStart(5, '0');
  const pair = (shard: number): string[] => pairOf(join(directory, `part-${padded(shard)}-of-${padded(shards)}`));
  return Array.from({ length: shards }, (_, shard) => pair(shard)).flat();
}

/** The files of the Sparkey store that `path` stands for, if it does. `found` is what lies at the path itself. */
export function findPair(path: string, found: fs.Stats | undefined): string[] | undefined {
  if (found === undefined) return pairOf(path).some((file) => fs.existsSync(file)) ? pairOf(path) : undefined;
  return EXTENSION.test(path) && found.isFile() && MAGICS.includes(magicOf(path)) ? pairOf(path) : undefined;
}

/** The files of the set in `directory`, if it holds any part of one. Throws unless it holds exactly one whole set. */
export function findSet(directory: string): string[] | undefined {
  const names = fs.readdirSync(directory).filter((name) => PART_NAME.test(name));
  const counts = [...new Set(names.map((name) => Number(PART_NAME.exec(name)?.[2])))];
  if (counts.length === 0) return undefined;
  if (counts.length > 1 || counts[0] < 1 || counts[0] > MAX_SHARDS) {
    throw new LookasideError(
      'BAD_FORMAT',
      `${directory} is not one Sparkey set: its files speak of ${counts.join(' and ')} shards. Remove the stray ones.`,
    );
  }
  const files = setOf(directory, counts[0]);
  const present = new Set(names.map((name) => join(directory, name)));
  const missing = files.find((file) => !present.has(file));
  if (missing === undefined) return files;
  throw new LookasideError(
    'NOT_FOUND',
    `${directory} is missing a shard: there is no ${missing}. Copy the whole directory, or wait for its build to end.`,
  );
}

function magicOf(path: string): string {
  const descriptor = fs.openSync(path, 'r');
  try {
    const magic = Buffer.alloc(4);
    fs.readSync(descriptor, magic);
    return magic.toString('hex');
  } finally {
    fs.closeSync(descriptor);
  }
}
