// Puts a stripped copy of the compiled addon where the tarball carries it, for users without a compiler.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { addonPath, prebuiltPath } from './compile-addon.js';

mkdirSync(dirname(prebuiltPath), { recursive: true });
// Writing over it would crash a process that has it loaded.
rmSync(prebuiltPath, { force: true });
execFileSync('strip', [process.platform === 'darwin' ? '-x' : '--strip-unneeded', '-o', prebuiltPath, addonPath]);
