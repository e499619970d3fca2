import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { MANIFEST, manifestText, readManifest, SHARD_NAME, shardNames, spellId } from '../dictionary/manifest.js';
import { Reader } from '../dictionary/reader.js';
import { PART_NAME, pairOf } from '../dictionary/sparkey-files.js';
import { fromSystemError, LookasideError, systemCode } from '../errors.js';
import type { BuildPlan } from './options.js';
import { replaceFile, syncDirectory, whileLocked } from './publishing.js';
import { publishPair, publishSet } from './sparkey-staging.js';

const STAGED = '.lookaside-';

/**
 * Where a build's files wait, under hidden names beside their final ones, until one rename publishes them. The
 * constructor refuses a target that could not be published to, before any work is done.
 */
export class Staging {
  /** Where the files are to be written. */
  readonly directory: string;
  /** Shard `n` is to be named this, followed by `n`. */
  readonly prefix = `${STAGED}${randomBytes(8).toString('hex')}-`;
  readonly #path: string;
  readonly #shards: number;
  readonly #isSparkey: boolean;

  constructor({ path, shards, kind }: Pick<BuildPlan, 'path' | 'shards' | 'kind'>) {
    this.#path = path;
    this.#shards = shards;
    this.#isSparkey = kind === 'sparkey';
    this.directory = this.#attempt(() => {
      const existing = fs.statSync(path, { throwIfNoEntry: false });
      if (existing && !(shards > 1 ? existing.isDirectory() : existing.isFile())) {
        throw this.#refusal(shards > 1 ? 'shards need a directory, and it is not one' : 'it is not a regular file');
      }
      // A new directory of shards is made only when they are ready, so a build that is killed leaves no empty one.
      const directory = shards > 1 && existing ? path : dirname(path);
      if (directory === path) this.#checkDirectory();
      else if (shards === 1 && this.#isSparkey) this.#checkPair(existing !== undefined);
      fs.accessSync(directory, fs.constants.W_OK);
      return directory;
    });
  }

  /** Where shard `shard` is to be written. */
  file(shard: number): string {
    return join(this.directory, this.prefix + shard);
  }

  /** Makes the staged files the dictionary at the path. */
  publish(): void {
    this.#attempt(() => {
      const files = Array.from({ length: this.#shards }, (_, shard) => this.file(shard));
      if (this.#shards > 1) {
        if (this.directory !== this.#path) this.#makeDirectory();
        (this.#isSparkey ? publishSet : publishShards)(this.#path, files);
      } else if (this.#isSparkey) {
        publishPair(this.#path, files[0]);
      } else {
        replaceFile(files[0], this.#path);
        syncDirectory(this.directory);
      }
    });
  }

  /** Removes what a failed build has staged. */
  discard(): void {
    try {
      for (const name of fs.readdirSync(this.directory)) {
        if (name.startsWith(this.prefix)) fs.rmSync(join(this.directory, name), { force: true });
      }
    } catch (error) {
      // The directory may be gone. The build's own failure is the one to report.
      if (systemCode(error) === undefined) throw error;
    }
  }

  #checkPair(exists: boolean): void {
    const pair = pairOf(this.#path);
    if (exists && !pair.includes(this.#path)) {
      throw this.#refusal('a file has that name, and would be opened in place of the Sparkey store');
    }
    const other = pair.find((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile() === false);
    if (other !== undefined) throw this.#refusal(`${other} is not a regular file`);
  }

  #makeDirectory(): void {
    try {
      fs.mkdirSync(this.#path);
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error;
      this.#checkDirectory();
    }
    syncDirectory(this.directory);
  }

  #checkDirectory(): void {
    const isOurs = (name: string): boolean => {
      if (name.startsWith(STAGED)) return true;
      if (this.#isSparkey) return PART_NAME.test(name);
      return name === MANIFEST ? holdsOurManifest(this.#path) : SHARD_NAME.test(name);
    };
    const other = fs.readdirSync(this.#path).find((name) => !isOurs(name));
    if (other !== undefined) throw this.#refusal(`the directory holds other files, such as ${other}`);
  }

  #refusal(reason: string): LookasideError {
    return new LookasideError('BAD_INPUT', `Cannot build ${this.#path}: ${reason}. Remove it, or choose another path.`);
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fromSystemError(error, `build ${this.#path}`);
    }
  }
}

function holdsOurManifest(directory: string): boolean {
  try {
    return readManifest(directory) !== undefined;
  } catch (error) {
    // A damaged one is ours, and building again is its remedy.
    return error instanceof LookasideError && error.code === 'CORRUPT';
  }
}

/**
 * Makes `files`, which are dictionaries on the file system of `directory`, its shards in that order, and removes the
 * shards that it had. Each key must be in the file that `addon.shardOf` names.
 */
function publishShards(directory: string, files: readonly string[]): void {
  const reader = new Reader(directory, files);
  reader.close();
  const ids = reader.description.ids.map(spellId);
  const names = shardNames(ids);
  // Without the lock, a racing build could sweep these shards away before the manifest lists them.
  whileLocked(directory, () => {
    for (const [shard, file] of files.entries()) fs.renameSync(file, join(directory, names[shard]));
    const staged = join(directory, STAGED + MANIFEST);
    fs.writeFileSync(staged, manifestText(ids), { flush: true });
    syncDirectory(directory);
    fs.renameSync(staged, join(directory, MANIFEST));
    syncDirectory(directory);
    const current = new Set(names);
    for (const name of fs.readdirSync(directory)) {
      if (SHARD_NAME.test(name) && !current.has(name)) fs.rmSync(join(directory, name), { force: true });
    }
  });
}
