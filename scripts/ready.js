// Installs and builds whatever is missing or stale, so that each npm script works alone on a fresh clone.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { addonPath, compileAddon } from './compile-addon.js';
import { npm } from './tools/npm.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/**
 * When anything at or under `path` last changed.
 * @param {string} path
 * @returns {number}
 */
function changedAt(path) {
  const status = statSync(path);
  const inside = status.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : [];
  return Math.max(status.mtimeMs, ...inside);
}

/**
 * Runs `make` if `output` is missing or older than one of `inputs`.
 * @param {string} doing
 * @param {string} output
 * @param {string[]} inputs
 * @param {() => void} make
 */
function refresh(doing, output, inputs, make) {
  if (existsSync(output) && inputs.every((input) => changedAt(input) <= statSync(output).mtimeMs)) return;
  console.error(`${doing}…`);
  make();
  utimesSync(output, new Date(), new Date());
}

/** @type {(folder: string) => void} */
const install = (folder) =>
  refresh(
    'Installing packages',
    join(folder, 'node_modules/.package-lock.json'),
    [join(folder, 'package-lock.json')],
    () => npm(['ci', '--prefix', folder, '--ignore-scripts', '--include=dev', '--no-dry-run', '--no-global']),
  );

/** @type {(...args: string[]) => void} */
const node = (...args) => {
  execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
};

// `npm install` and `npm ci` run this script themselves, once they have installed the packages.
if (!['install', 'ci'].includes(process.env.npm_command ?? '')) install('.');
// Further folders with packages of their own, such as the benchmarks' peers.
process.argv.slice(2).forEach(install);
refresh('Compiling the addon', addonPath, ['native', 'binding.gyp'], compileAddon);
refresh('Compiling the TypeScript', 'dist/index.js', ['src', 'tsconfig.json', 'scripts/bundle.js'], () => {
  rmSync('dist', { recursive: true, force: true });
  node('node_modules/typescript/bin/tsc', '--noEmitOnError');
  node('scripts/zstd-module.js');
  node('scripts/bundle.js');
  chmodSync('dist/cli/main.js', 0o755);
});
