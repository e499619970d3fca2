/** A directory of shards, and the manifest that says which files in it make up the dictionary. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromSystemError, LookasideError, systemCode } from '../errors.js';

/** The manifest's file name. */
export const MANIFEST = 'manifest.json';
/** Matches the name of every shard file. */
export const SHARD_NAME = /^shard-\d{5}-of-\d{5}-[0-9a-f]{16}\.dict$/;

const FORMAT = 'lookaside-shards';
const VERSION = 1;

/** A file's id, as manifests and file names spell it. */
export function spellId(id: bigint): string {
  return id.toString(16).padStart(16, '0');
}

/** The shards' file names. With its id in its name, a new shard never replaces one that a reader is about to open. */
export function shardNames(ids: readonly string[]): string[] {
  const padded = (number: number): string => String(number).padStart(5, '0');
  return ids.map((id, shard) => `shard-${padded(shard)}-of-${padded(ids.length)}-${id}.dict`);
}

/** The manifest of the shards with these ids. */
export function manifestText(ids: readonly string[]): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, shards: ids })}\n`;
}

/** The ids that the manifest in `directory` lists, or `undefined` if there is no manifest. */
export function readManifest(directory: string): string[] | undefined {
  const path = join(directory, MANIFEST);
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined;
    throw fromSystemError(error, `read ${path}`);
  }
  const version = Number(new RegExp(`^\\{"format":"${FORMAT}","version":(\\d+)`).exec(text)?.[1]);
  if (Number.isNaN(version)) throw new LookasideError('BAD_FORMAT', `${path} is not a manifest of Lookaside shards.`);
  if (version > VERSION) {
    throw new LookasideError(
      'BAD_FORMAT',
      `${path} has format version ${version}, newer than this Lookaside reads (${VERSION}). Upgrade Lookaside.`,
    );
  }
  // A manifest has one spelling, so writing it again checks every byte.
  const ids = text.match(/(?<=")[0-9a-f]{16}(?=")/g) ?? [];
  if (ids.length > 0 && manifestText(ids) === text) return ids;
  throw new LookasideError('CORRUPT', `${path} is damaged or truncated. Build it again, or restore a good copy.`);
}
