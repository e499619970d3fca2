// Compiles the addon for another platform with Zig, which brings clang, a linker and every target's C and C++ library.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { root } from '../native/build.js';
import { cached, npmPackage, python } from '../tools/peers.js';
import { TARGETS } from './targets.js';
import { importTable } from './windows-imports.js';

const ZIG = 'ziglang==0.15.2';

/** Zig hands clang `-O2` whatever it is told. With these, the addon is as fast as the one that GCC compiles. */
const OPTIMISE = ['-O3', '-Xclang', '-O3', '-mllvm', '-inline-threshold=1000'];

/** As in binding.gyp. */
const FLAGS = [
  ...['-std=c++17', ...OPTIMISE, '-fvisibility=hidden', '-fvisibility-inlines-hidden', '-ffp-contract=off'],
  ...['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
  '-DBUILDING_NODE_EXTENSION',
];

/**
 * The code to compile, by file name. Each folder of sources becomes one unit, since reading the standard headers for
 * every file would take most of the time. So a name that is private to a file must not recur in its folder.
 * @param {string} platform
 * @param {Record<string, string[]>} nodeApi
 */
function unitsFor(platform, nodeApi) {
  /** @type {Record<string, string>} */
  const units = platform === 'win32' ? { 'imports.cpp': importTable(Object.values(nodeApi).flat()) } : {};
  const listed = execFileSync(process.execPath, ['native/sources.js', platform], { cwd: root, encoding: 'utf8' });
  for (const source of listed.trim().split('\n')) {
    const unit = `${dirname(source).replaceAll('/', '-')}.cpp`;
    units[unit] = `${units[unit] ?? ''}#include "${source}"\n`;
  }
  return units;
}

/**
 * Zig keeps what it has compiled, so only the first call for a target takes minutes.
 * @param {string} name one of `TARGETS`
 * @returns {string} the addon's path
 */
export function crossCompile(name) {
  const require = createRequire(import.meta.url);
  const headers = require(npmPackage('node-api-headers', '1.9.0'));
  const work = cached('cross', [ZIG], () => {});
  const folder = join(work, name);
  mkdirSync(folder, { recursive: true });

  const [platform] = name.split('-');
  const sources = Object.entries(unitsFor(platform, headers.symbols.v8)).map(([unit, code]) => {
    writeFileSync(join(folder, unit), code);
    return join(folder, unit);
  });

  const { triple, flags } = TARGETS[name];
  const includes = ['.', 'native', 'node_modules/node-addon-api', headers.include_dir].map((path) => `-I${path}`);
  const addon = join(folder, 'lookaside.node');
  const args = ['c++', '-target', triple, ...FLAGS, ...flags, ...includes, '-shared', '-s', ...sources, '-o', addon];
  execFileSync(python('zig', [ZIG]), ['-m', 'ziglang', ...args], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, ZIG_GLOBAL_CACHE_DIR: join(work, 'zig'), ZIG_LOCAL_CACHE_DIR: join(work, 'zig') },
  });
  return addon;
}
