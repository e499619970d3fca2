// The sanitizer builds of CMakeLists.txt, each in a folder of its own under .cache/.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The checkout. */
export const root = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Runs a command in the checkout, and ends this process with its status if it fails.
 * @param {string[]} command
 * @param {Record<string, string>} [env]
 */
export function run([program = '', ...args], env = {}) {
  try {
    execFileSync(program, args, { cwd: root, stdio: 'inherit', env: { ...process.env, ...env } });
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  }
}

/** Goes before a sanitized command. Before LLVM 18, the runtimes crash now and then under a recent Linux's ASLR. */
export const FIXED_ADDRESSES = process.platform === 'linux' ? ['setarch', '--addr-no-randomize'] : [];

/**
 * @param {string} action
 * @param {'address' | 'thread'} sanitizer
 */
function cmake(action, sanitizer) {
  const folder = join(root, '.cache', sanitizer);
  const settings = ['--cxx=clang++', '--cc=clang', '--generator=Ninja', `--CDSANITIZER=${sanitizer}`];
  run(['node_modules/.bin/cmake-js', action, `--out=${folder}`, '--log-level=error', ...settings]);
  return folder;
}

/**
 * Lists the sources anew, and writes compile_commands.json.
 * @param {'address' | 'thread'} sanitizer
 * @returns {string} the build's folder
 */
export const configure = (sanitizer) => cmake('configure', sanitizer);

/**
 * Compiles whatever has changed.
 * @param {'address' | 'thread'} sanitizer
 * @returns {string} the build's folder
 */
export function compile(sanitizer) {
  configure(sanitizer);
  return cmake('build', sanitizer);
}
