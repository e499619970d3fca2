import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/**
 * Makes a folder that is removed after the calling file's tests. Returns a function that gives the path of `name` in
 * it, or a new path on each call without a name.
 */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'lookaside-test-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  return (name = `${count++}.dict`) => join(folder, name);
}
