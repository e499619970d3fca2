// Runs the unit tests against an addon that is built with ASan and UBSan. Arguments go on to vitest.
import { execFileSync } from 'node:child_process';
import { machine } from 'node:os';
import { join } from 'node:path';
import { compile, FIXED_ADDRESSES, run } from './build.js';

/** The tests that are left out, and why. */
const EXCLUDED = {
  'test/dictionary/memory.test.js': 'ASan holds freed memory back, and its shadow counts as resident',
};

const addon = join(compile('address'), 'Release/lookaside.node');
const runtime = execFileSync('clang++', [`-print-file-name=libclang_rt.asan-${machine()}.so`], { encoding: 'utf8' });
for (const [files, reason] of Object.entries(EXCLUDED)) console.log(`Leaving out ${files}: ${reason}.`);
const exclusions = Object.keys(EXCLUDED).map((files) => `--exclude=${files}`);

run(
  [...FIXED_ADDRESSES, 'node_modules/.bin/vitest', 'run', '--project=unit', ...exclusions, ...process.argv.slice(2)],
  {
    LOOKASIDE_ADDON: addon,
    // Node.js is not built with ASan, whose runtime must be the first library in a process.
    LD_PRELOAD: runtime.trim(),
    // Node.js leaves its own memory to the system at exit. The fuzzers look for leaks.
    ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0',
    UBSAN_OPTIONS: 'print_stacktrace=1',
  },
);
