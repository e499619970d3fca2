// Runs test/native/races.cpp under ThreadSanitizer.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compile, FIXED_ADDRESSES, run } from './build.js';

const programs = compile('thread');
const folder = join(programs, 'scratch');
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
run([...FIXED_ADDRESSES, join(programs, 'races'), folder], { TSAN_OPTIONS: 'halt_on_error=1' });
