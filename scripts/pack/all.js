// Writes the tarball that has an addon for every platform into the project's root.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../native/build.js';
import { npm } from '../tools/npm.js';
import { crossCompile } from './cross-compile.js';
import { TARGETS } from './targets.js';

/** @type {(folder: string, destination: string) => string} */
function pack(folder, destination) {
  const printed = npm(['pack', '--json', '--foreground-scripts=false', `--pack-destination=${destination}`], folder);
  return join(destination, Object.values(JSON.parse(printed))[0].filename);
}

const staging = mkdtempSync(join(tmpdir(), 'lookaside-pack-'));
try {
  const unpacked = join(staging, 'package');
  execFileSync('tar', ['-xzf', pack(root, staging), '-C', staging]);
  rmSync(join(unpacked, 'prebuilds'), { recursive: true });
  for (const name of Object.keys(TARGETS)) {
    console.error(`Compiling the addon for ${name}…`);
    cpSync(crossCompile(name), join(unpacked, 'prebuilds', name, 'lookaside.node'));
  }

  // pnpm refuses a package that wants to run a script as it is installed, and this one has no need to.
  const manifest = JSON.parse(readFileSync(join(unpacked, 'package.json'), 'utf8'));
  const quiet = { ...manifest, scripts: { compile: manifest.scripts.compile }, gypfile: false };
  writeFileSync(join(unpacked, 'package.json'), `${JSON.stringify(quiet, null, 2)}\n`);
  console.log(pack(unpacked, root));
} finally {
  rmSync(staging, { recursive: true, force: true });
}
