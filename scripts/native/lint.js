// Checks the C++ with clang-format and clang-tidy. With --fix, it only formats.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { python } from '../tools/peers.js';
import { configure, root, run } from './build.js';

// From PyPI, so that every machine has the same versions. Since 21, clang-tidy skips the standard library's headers,
// which took most of its time.
const tools = dirname(python('clang-tools', ['clang-format==14.0.6', 'clang-tidy==23.1.4']));

/** @type {(folder: string, pattern: RegExp) => string[]} */
const filesIn = (folder, pattern) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

const everything = ['native', 'test/native'].flatMap((folder) => filesIn(folder, /\.(cpp|h)$/));
if (process.argv.includes('--fix')) {
  run([join(tools, 'clang-format'), '-i', ...everything]);
} else {
  run([join(tools, 'clang-format'), '--dry-run', '--Werror', ...everything]);
  const tidy = [join(tools, 'run-clang-tidy.py'), '-clang-tidy-binary', join(tools, 'clang-tidy'), '-quiet'];
  // Those of this system: the others need its headers.
  const sources = execFileSync(process.execPath, ['native/sources.js'], { cwd: root, encoding: 'utf8' })
    .trim()
    .split('\n');
  run([...tidy, '-hide-progress', '-j', `${availableParallelism()}`, '-p', configure('address'), ...sources]);
}
