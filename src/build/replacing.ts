/**
 * Replaces a dictionary of several files, whose directory the caller has locked. Ours change with the one rename of
 * their manifest. Sparkey's names are fixed, so no rename can do that; instead, from the first step to the last, what
 * lies there is something that `open` refuses.
 */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { MANIFEST, manifestText, SHARD_NAME, shardNames, spellId } from '../dictionary/manifest.js';
import { Reader } from '../dictionary/reader.js';
import { PART_NAME, pairOf, setOf } from '../dictionary/sparkey-files.js';
import { inheritAccess, removeFile, renameOnto, replaceFile, syncDirectory } from './publishing.js';

/**
 * Makes `files`, which lie in a temporary folder on the file system of `directory`, its shards in that order, and
 * removes the shards that it had. Each key must be in the file that `addon.shardOf` names.
 */
export function publishShards(directory: string, files: readonly string[]): void {
  const reader = new Reader(directory, files);
  reader.close();
  const ids = reader.description.ids.map(spellId);
  const names = shardNames(ids);
  const old = inheritFromOld(directory, SHARD_NAME, files);
  for (const [shard, file] of files.entries()) renameOnto(file, join(directory, names[shard]));
  const manifest = join(dirname(files[0]), MANIFEST);
  fs.writeFileSync(manifest, manifestText(ids), { flush: true });
  syncDirectory(directory);
  replaceFile(manifest, join(directory, MANIFEST));
  syncDirectory(directory);
  removeOthers(directory, old, names, dirname(files[0]));
}

/** Makes the store whose base name is `staged` the one at `path`. In between, the ids of the two files differ. */
export function publishPair(path: string, staged: string): void {
  const [index, log] = pairOf(path);
  replaceFile(`${staged}.spl`, log);
  replaceFile(`${staged}.spi`, index);
  syncDirectory(dirname(path));
}

/** Makes the stores whose base names are `staged` the set in `directory`. In between, the first index is missing. */
export function publishSet(directory: string, staged: readonly string[]): void {
  const sources = staged.flatMap(pairOf);
  const targets = setOf(directory, staged.length);
  const old = inheritFromOld(directory, PART_NAME, sources);
  removeOthers(
    directory,
    old,
    targets.slice(1).map((file) => basename(file)),
    dirname(staged[0]),
  );
  syncDirectory(directory);
  for (let i = 1; i < targets.length; i++) renameOnto(sources[i], targets[i]);
  syncDirectory(directory);
  renameOnto(sources[0], targets[0]);
  syncDirectory(directory);
}

/**
 * Gives each of `files` the access of the old file in its place, or of the last if there were fewer. Returns the old
 * files, which are those that match `pattern`, in order.
 */
function inheritFromOld(directory: string, pattern: RegExp, files: readonly string[]): string[] {
  const old = fs
    .readdirSync(directory)
    .filter((name) => pattern.test(name))
    .sort();
  if (old.length === 0) return old;
  for (const [index, file] of files.entries())
    inheritAccess(file, join(directory, old[Math.min(index, old.length - 1)]));
  return old;
}

function removeOthers(directory: string, names: readonly string[], kept: readonly string[], staging: string): void {
  const current = new Set(kept);
  for (const name of names) if (!current.has(name)) removeFile(join(directory, name), staging);
}
