/** The steps by which finished files take their places. */
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { addon } from '../addon.js';
import { systemCode } from '../errors.js';

/** How soon a build that waits for a lock sees that it is free, or that it was aborted. */
const LOCK_RETRY_MILLISECONDS = 10;

/** How the system says that a file's owner or mode is not ours to change. */
const REFUSALS = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];

/** Renames `staged` onto `target`. Whoever could read the old file can read the new one, and nobody else. */
export function replaceFile(staged: string, target: string): void {
  inheritAccess(staged, target);
  renameOnto(staged, target);
}

/** Renames `staged`, which lies in a temporary folder, onto `target`, even if that is mapped. */
export function renameOnto(staged: string, target: string): void {
  try {
    fs.renameSync(staged, target);
  } catch (error) {
    const aside = setAside(target, dirname(staged), error);
    try {
      fs.renameSync(staged, target);
    } catch (error) {
      fs.renameSync(aside, target);
      throw error;
    }
  }
}

/** Removes `path`, even if it is mapped. `folder` is a temporary one on the same disk. */
export function removeFile(path: string, folder: string): void {
  try {
    fs.rmSync(path, { force: true });
  } catch (error) {
    setAside(path, folder, error);
  }
}

/**
 * Windows lets a mapped file be moved, but neither replaced nor removed. If that may be why `error` was thrown, this
 * moves the file into the temporary `folder`, to go with that once nobody maps it, and returns its new path.
 */
function setAside(path: string, folder: string, error: unknown): string {
  const inUse = process.platform === 'win32' && ['EPERM', 'EBUSY', 'EACCES'].includes(systemCode(error) ?? '');
  if (!inUse || !fs.lstatSync(path, { throwIfNoEntry: false })?.isFile()) throw error;
  const aside = join(folder, `replaced-${randomUUID()}`);
  fs.renameSync(path, aside);
  return aside;
}

/** Gives `staged` the mode of `old`, if that exists, and its owner and group as far as this user may. */
export function inheritAccess(staged: string, old: string): void {
  const existing = fs.statSync(old, { throwIfNoEntry: false });
  if (existing === undefined) return;
  inheritGroupAndMode(staged, existing);
  if (fs.statSync(staged).uid !== existing.uid) changeOwner(staged, existing.uid, -1);
}

/** Gives `path` the mode of `model`, and its group if this user may. */
export function inheritGroupAndMode(path: string, model: fs.Stats): void {
  const { gid, mode } = fs.statSync(path);
  if (gid !== model.gid) changeOwner(path, -1, model.gid);
  // A file that another user wrote cannot be changed, as on a cluster, and neither can any on some file systems.
  if (mode !== model.mode) tolerating(REFUSALS, () => fs.chmodSync(path, model.mode));
}

function changeOwner(path: string, uid: number, gid: number): void {
  // Only root may give a file away, and in a container only to the users that it knows.
  tolerating(REFUSALS, () => fs.lchownSync(path, uid, gid));
}

/** Waits until no other build, in any process, publishes in `directory`, and keeps them out while `publish` runs. */
export async function whileLocked(
  directory: string,
  signal: AbortSignal | undefined,
  publish: () => void,
): Promise<void> {
  let lock = addon.tryLock(directory);
  while (lock === 'busy') {
    await sleep(LOCK_RETRY_MILLISECONDS);
    signal?.throwIfAborted();
    lock = addon.tryLock(directory);
  }
  try {
    publish();
  } finally {
    // On a file system without locks, going on unlocked beats never publishing.
    if (lock !== 'unsupported') addon.release(lock);
  }
}

/** Makes the renames in `directory` survive a power cut, where the file system can. */
export function syncDirectory(directory: string): void {
  if (process.platform === 'win32') return;
  tolerating(['EINVAL', 'ENOTSUP', 'EACCES'], () => {
    const descriptor = fs.openSync(directory, 'r');
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

function tolerating(codes: readonly string[], action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!codes.includes(systemCode(error) ?? '')) throw error;
  }
}
