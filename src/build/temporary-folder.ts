/**
 * The one place for files that must have a name but must not stay. Their folder holds a file that its owner keeps
 * locked. The system drops that lock however the owner ends, which tells the next run that the folder is abandoned.
 */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { addon, type Slot } from '../addon.js';
import { LookasideError, systemCode } from '../errors.js';

/** How the names of all our temporary files and folders start. */
export const TEMPORARY = '.lookaside-';

const FOLDER_NAME = /^\.lookaside-[0-9a-f]{8}\.\w{6}$/;
const LOCK = '.lock';
/** Some shared disks show a lock only to the machine that took it, so another's folder must also be this old. */
const FOREIGN_AGE_MILLISECONDS = 7 * 24 * 60 * 60 * 1000;
const MOST_ATTEMPTS = 100;

/** This thread's folders, which go when it exits. */
const live = new Set<TemporaryFolder>();
/** Where a folder could not be removed, as on Windows while a file in it is mapped. The exit tries again. */
const untidy = new Set<string>();

/** A hidden folder that only its owner can enter. */
export class TemporaryFolder {
  readonly path: string;
  readonly #lock: Slot | undefined;

  /** Makes one in `parent`, and removes the abandoned ones there. Throws the system's errors as they are. */
  constructor(parent: string) {
    removeAbandoned(parent);
    [this.path, this.#lock] = makeLocked(parent);
    if (live.size + untidy.size === 0) process.on('exit', removeAll);
    live.add(this);
  }

  /** Removes it with all that it holds. What cannot be removed is left for the next run. Doing so twice is harmless. */
  remove(): void {
    if (!live.delete(this)) return;
    bestEffort(() => removeLocked(this.path, this.#lock));
    if (fs.existsSync(this.path)) untidy.add(dirname(this.path));
    if (live.size + untidy.size === 0) process.off('exit', removeAll);
  }
}

/** Removes the folders in `parent` that this user's dead processes and threads have left. */
export function removeAbandoned(parent: string): void {
  bestEffort(() => {
    for (const name of fs.readdirSync(parent)) {
      if (FOLDER_NAME.test(name)) bestEffort(() => removeIfAbandoned(join(parent, name), name.startsWith(prefix())));
    }
  });
}

function prefix(): string {
  return `${TEMPORARY}${createHash('sha256').update(hostname()).digest('hex').slice(0, 8)}.`;
}

/** Until it is locked, a new folder looks abandoned. If another run takes it for that, this one makes another. */
function makeLocked(parent: string): [string, Slot | undefined] {
  for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
    const path = fs.mkdtempSync(join(parent, prefix()));
    const file = join(path, LOCK);
    try {
      fs.writeFileSync(file, '');
      const lock = addon.tryLock(file);
      if (lock === 'unsupported') return [path, undefined];
      if (lock === 'busy') continue;
      if (fs.existsSync(file)) return [path, lock];
      addon.release(lock);
    } catch (error) {
      if (systemCode(error) === 'ENOENT' || (error instanceof LookasideError && error.code === 'NOT_FOUND')) continue;
      bestEffort(() => removeLocked(path, undefined));
      throw error;
    }
  }
  throw new LookasideError('IO', `Something keeps removing the temporary folders in ${parent}. Choose another place.`);
}

function removeIfAbandoned(path: string, isThisMachines: boolean): void {
  const status = fs.lstatSync(path);
  if (!status.isDirectory() || status.uid !== (process.geteuid?.() ?? status.uid)) return;
  if (!isThisMachines && Date.now() - status.mtimeMs < FOREIGN_AGE_MILLISECONDS) return;
  if (fs.existsSync(join(path, LOCK))) {
    const lock = addon.tryLock(join(path, LOCK));
    if (typeof lock === 'number') removeLocked(path, lock);
  } else {
    fs.rmdirSync(path);
  }
}

/** The lock's file goes last, so that a folder without one is always empty. */
function removeLocked(path: string, lock: Slot | undefined): void {
  try {
    const names = fs.readdirSync(path).filter((name) => name !== LOCK);
    for (const name of [...names, LOCK]) fs.rmSync(join(path, name), { recursive: true, force: true });
  } finally {
    if (lock !== undefined) addon.release(lock);
  }
  fs.rmdirSync(path);
}

function removeAll(): void {
  for (const folder of live) folder.remove();
  for (const parent of untidy) removeAbandoned(parent);
}

/** Tidying up races with other runs, and its failure must not hide the result of the work. */
function bestEffort(tidy: () => void): void {
  try {
    tidy();
  } catch (error) {
    if (systemCode(error) === undefined && !(error instanceof LookasideError)) throw error;
  }
}
