// Runs the unit tests against an addon that is built with ASan and UBSan: `npm run test:asan -- [PATH...]`.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { machine } from 'node:os';
import { join } from 'node:path';
import { compile, FIXED_ADDRESSES, root, run } from './build.js';

/** The files that are left out, and why. */
const EXCLUDED = {
  'test/dictionary/memory.test.js': 'it measures memory, which ASan holds back',
  'test/connectors/': 'it tests TypeScript',
  'test/types/': 'it runs no native code',
  'test/surface/': 'it runs no native code',
};

/** Tests in other files that measure memory, by a part of their names. */
const MEASURING = ['need fit in memory', 'leave memory level', 'with little memory', 'limit on the address space'];

/** UBSan opens a pipe to check a virtual call, and reports a sound object as bad if no descriptor is left. */
const STARVING = 'a want of descriptors';

/** vitest's own `--exclude` does not reach into projects. */
function allButExcluded() {
  for (const [path, reason] of Object.entries(EXCLUDED)) console.log(`Leaving out ${path}: ${reason}.`);
  return readdirSync(join(root, 'test'), { recursive: true, encoding: 'utf8' })
    .map((name) => `test/${name}`)
    .filter((file) => file.endsWith('.test.js') && !Object.keys(EXCLUDED).some((path) => file.startsWith(path)));
}

const addon = join(compile('address'), 'Release/lookaside.node');
const runtime = execFileSync('clang++', [`-print-file-name=libclang_rt.asan-${machine()}.so`], { encoding: 'utf8' });
console.log(`Skipping the tests that measure memory: ${MEASURING.map((name) => `"… ${name}"`).join(', ')}.`);
console.log(`Skipping "${STARVING} …", since UBSan needs some.`);
const names = `--testNamePattern=^(?!.*(${[...MEASURING, STARVING].join('|')}))`;
const files = process.argv.length > 2 ? process.argv.slice(2) : allButExcluded();

run([...FIXED_ADDRESSES, 'node_modules/.bin/vitest', 'run', '--project=unit', names, ...files], {
  LOOKASIDE_ADDON: addon,
  // Node.js is not built with ASan, whose runtime must be the first library in a process.
  LD_PRELOAD: runtime.trim(),
  // Node.js leaves its own memory to the system at exit. The fuzzers look for leaks.
  ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0',
  UBSAN_OPTIONS: 'print_stacktrace=1',
});
