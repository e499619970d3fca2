/** The steps by which finished files take their places. */
import * as fs from 'node:fs';
import { addon } from '../addon.js';
import { systemCode } from '../errors.js';

/** Renames `staged` onto `target`. Whoever could read the old file can read the new one, and nobody else. */
export function replaceFile(staged: string, target: string): void {
  const existing = fs.statSync(target, { throwIfNoEntry: false });
  if (existing) fs.chmodSync(staged, existing.mode);
  fs.renameSync(staged, target);
}

/** Runs `publish` while no other build, in any process, publishes in `directory`. */
export function whileLocked(directory: string, publish: () => void): void {
  const lock = addon.lock(directory);
  try {
    publish();
  } finally {
    addon.release(lock);
  }
}

/** Makes the renames in `directory` survive a power cut, where the file system can. */
export function syncDirectory(directory: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(directory, 'r');
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (!['EINVAL', 'ENOTSUP', 'EACCES'].includes(systemCode(error) ?? '')) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
