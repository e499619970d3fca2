// Installs the real programs that interop tests and benchmarks compare us with, once, under .cache/.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { npm } from './npm.js';

const cache = process.env.LOOKASIDE_CACHE ?? fileURLToPath(new URL('../../.cache', import.meta.url));

/**
 * Runs `fill` on a fresh folder unless an earlier run with the same `name` and `wanted` finished.
 * @param {string} name
 * @param {string[]} wanted
 * @param {(folder: string) => void} fill
 * @returns {string} the folder
 */
export function cached(name, wanted, fill) {
  const folder = join(cache, `${name}-${createHash('sha256').update(wanted.join('\n')).digest('hex').slice(0, 8)}`);
  const stamp = join(folder, '.complete');
  if (existsSync(stamp)) return folder;
  mkdirSync(cache, { recursive: true });
  // Two test files may want the same peer at once.
  const lock = `${folder}.lock`;
  while (!tryLock(lock)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  try {
    if (existsSync(stamp)) return folder;
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    fill(folder);
    writeFileSync(stamp, wanted.join('\n'));
    return folder;
  } finally {
    rmSync(lock, { force: true });
  }
}

/**
 * Makes `lock` a link that names this process. One that names a dead process is removed, for the next attempt.
 * @param {string} lock
 */
function tryLock(lock) {
  try {
    symlinkSync(String(process.pid), lock);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  try {
    process.kill(Number(readlinkSync(lock)), 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') rmSync(lock, { force: true });
  }
  return false;
}

/** @param {unknown} error */
const codeOf = (error) => /** @type {NodeJS.ErrnoException} */ (error).code;

/**
 * Makes a virtual environment with these PyPI `requirements`.
 * @param {string} name
 * @param {string[]} requirements
 * @returns {string} the path of its interpreter; its commands lie beside that
 */
export function python(name, requirements) {
  const folder = cached(name, requirements, (target) => {
    execFileSync('python3', ['-m', 'venv', target], { stdio: 'inherit' });
    execFileSync(join(target, 'bin/pip'), ['install', '--quiet', ...requirements], { stdio: 'inherit' });
  });
  return join(folder, 'bin/python');
}

/**
 * Installs one npm package apart from ours.
 * @param {string} name
 * @param {string} version
 * @returns {string} its folder
 */
export function npmPackage(name, version) {
  const folder = cached(name.replace('/', '+'), [version], (target) => {
    const flags = ['--prefix', target, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
    // Some are for another platform, which an emulator runs.
    npm(['install', ...flags, '--force', `${name}@${version}`]);
  });
  return join(folder, 'node_modules', name);
}

/**
 * Downloads Maven `artifacts` (`group:name:version`) with their dependencies.
 * @param {string} name
 * @param {string[]} artifacts
 * @returns {string} a Java class path
 */
export function maven(name, artifacts) {
  const folder = cached(name, artifacts, (target) => {
    const dependencies = artifacts.map((artifact) => `<dependency>${coordinates(artifact)}</dependency>`).join('');
    const project = `<modelVersion>4.0.0</modelVersion>${coordinates(`lookaside:${name}:1`)}`;
    writeFileSync(join(target, 'pom.xml'), `<project>${project}<dependencies>${dependencies}</dependencies></project>`);
    execFileSync('mvn', ['-B', '-q', 'dependency:copy-dependencies', '-DoutputDirectory=lib'], {
      cwd: target,
      stdio: 'inherit',
    });
  });
  return join(folder, 'lib/*');
}

/**
 * Finds a file of a Debian package: where it is installed, or else in a copy of the package that is unpacked here.
 * @param {string} name
 * @param {string} path
 * @returns {string}
 */
export function debian(name, path) {
  if (existsSync(path)) return path;
  const folder = cached(name, [], (target) => {
    execFileSync('sh', ['-c', 'apt-get download "$0" && dpkg-deb --extract ./*.deb .', name], {
      cwd: target,
      stdio: 'inherit',
    });
  });
  return join(folder, path);
}

/** @param {string} artifact */
function coordinates(artifact) {
  const [group, name, version] = artifact.split(':');
  return `<groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>`;
}
