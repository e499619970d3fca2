// Puts a stripped copy of the compiled addon where the tarball carries it, for users without a compiler.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { platformName } from '../dist/load-addon.js';
import { addonPath } from './compile-addon.js';

const prebuilt = fileURLToPath(new URL(`../prebuilds/${platformName()}/lookaside.node`, import.meta.url));
mkdirSync(dirname(prebuilt), { recursive: true });
// Writing over it would crash a process that has it loaded.
rmSync(prebuilt, { force: true });
// MSVC keeps the symbols in a file of their own.
if (process.platform === 'win32') copyFileSync(addonPath, prebuilt);
else execFileSync('strip', [process.platform === 'darwin' ? '-x' : '--strip-unneeded', '-o', prebuilt, addonPath]);
