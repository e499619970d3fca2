import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { MANIFEST, readManifest, SHARD_NAME } from '../dictionary/manifest.js';
import { PART_NAME, pairOf } from '../dictionary/sparkey-files.js';
import { fromSystemError, LookasideError, systemCode } from '../errors.js';
import type { BuildPlan } from './options.js';
import { inheritGroupAndMode, replaceFile, syncDirectory, whileLocked } from './publishing.js';
import { publishPair, publishSet, publishShards } from './replacing.js';
import { removeAbandoned, TEMPORARY, TemporaryFolder } from './temporary-folder.js';

/**
 * Where a build's files wait, in a temporary folder beside their final place, until one rename publishes them. The
 * constructor refuses a target that could not be published to, before any work is done.
 */
export class Staging {
  readonly #path: string;
  readonly #shards: number;
  readonly #isSparkey: boolean;
  readonly #signal: AbortSignal | undefined;
  readonly #parent: string;
  #folder: TemporaryFolder | undefined;

  constructor({ path, shards, kind, signal }: Pick<BuildPlan, 'path' | 'shards' | 'kind' | 'signal'>) {
    this.#path = path;
    this.#shards = shards;
    this.#isSparkey = kind === 'sparkey';
    this.#signal = signal;
    try {
      this.#parent = this.#chooseParent();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** The folder in which shard `n` is to be named `n`. It is made late, so most builds that are killed leave none. */
  get folder(): string {
    try {
      this.#folder ??= new TemporaryFolder(this.#parent);
      return this.#folder.path;
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Lets in whoever may write beside the dictionary, such as a cluster's workers, and returns the files to write. */
  share(): string[] {
    try {
      inheritGroupAndMode(this.folder, fs.statSync(this.#parent));
      return this.#files();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Makes the staged files the dictionary at the path. */
  async publish(): Promise<void> {
    const files = this.#files();
    try {
      if (this.#shards > 1) {
        // A first build that was killed has left its folder beside the directory.
        if (this.#parent === this.#path) removeAbandoned(dirname(this.#path));
        else this.#makeDirectory();
        // Without the lock, a racing build could sweep these shards away before the manifest lists them.
        await whileLocked(this.#path, this.#signal, () =>
          (this.#isSparkey ? publishSet : publishShards)(this.#path, files),
        );
      } else if (this.#isSparkey) {
        await whileLocked(this.#parent, this.#signal, () => publishPair(this.#path, files[0]));
      } else {
        replaceFile(files[0], this.#path);
        syncDirectory(this.#parent);
      }
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Removes whatever is still staged. */
  discard(): void {
    this.#folder?.remove();
  }

  #files(): string[] {
    return Array.from({ length: this.#shards }, (_, shard) => join(this.folder, String(shard)));
  }

  #chooseParent(): string {
    const [path, shards] = [this.#path, this.#shards];
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing && !(shards > 1 ? existing.isDirectory() : existing.isFile())) {
      throw this.#refusal(shards > 1 ? 'shards need a directory, and it is not one' : 'it is not a regular file');
    }
    // A new directory of shards is made only when they are ready, so a build that is killed leaves no empty one.
    const parent = shards > 1 && existing ? path : dirname(path);
    if (parent === path) this.#checkDirectory();
    else if (shards === 1 && this.#isSparkey) this.#checkPair(existing !== undefined);
    fs.accessSync(parent, fs.constants.W_OK);
    return parent;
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
    syncDirectory(this.#parent);
  }

  #checkDirectory(): void {
    const isOurs = (name: string): boolean => {
      if (name.startsWith(TEMPORARY)) return true;
      if (this.#isSparkey) return PART_NAME.test(name);
      return name === MANIFEST ? holdsOurManifest(this.#path) : SHARD_NAME.test(name);
    };
    const other = fs.readdirSync(this.#path).find((name) => !isOurs(name));
    if (other !== undefined) throw this.#refusal(`the directory holds other files, such as ${other}`);
  }

  #refusal(reason: string): LookasideError {
    return new LookasideError('BAD_INPUT', `Cannot build ${this.#path}: ${reason}. Remove it, or choose another path.`);
  }

  #explain(error: unknown): unknown {
    return error === this.#signal?.reason ? error : fromSystemError(error, `build ${this.#path}`);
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
