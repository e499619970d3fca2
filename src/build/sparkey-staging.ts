/**
 * Publishes Sparkey files. Their names are fixed, so no single rename can replace them all. Instead, from the first
 * step to the last, what lies there is something that `open` refuses.
 */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PART_NAME, pairOf, setOf } from '../dictionary/sparkey-files.js';
import { replaceFile, syncDirectory, whileLocked } from './publishing.js';

/** Makes the store whose base name is `staged` the one at `path`. In between, the ids of the two files differ. */
export function publishPair(path: string, staged: string): void {
  const [index, log] = pairOf(path);
  whileLocked(dirname(path), () => {
    replaceFile(`${staged}.spl`, log);
    replaceFile(`${staged}.spi`, index);
    syncDirectory(dirname(path));
  });
}

/** Makes the stores whose base names are `staged` the set in `directory`. In between, the first index is missing. */
export function publishSet(directory: string, staged: readonly string[]): void {
  const sources = staged.flatMap(pairOf);
  const targets = setOf(directory, staged.length);
  whileLocked(directory, () => {
    const current = new Set(targets.slice(1).map((file) => basename(file)));
    const stale = fs.readdirSync(directory).filter((name) => PART_NAME.test(name) && !current.has(name));
    for (const name of stale.sort()) fs.rmSync(join(directory, name));
    syncDirectory(directory);
    for (let i = 1; i < targets.length; i++) fs.renameSync(sources[i], targets[i]);
    syncDirectory(directory);
    fs.renameSync(sources[0], targets[0]);
    syncDirectory(directory);
  });
}
