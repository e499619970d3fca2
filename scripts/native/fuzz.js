// Runs the fuzzers: `npm run fuzz -- [TARGET...] [--seconds N]`.
//
// Without --seconds, each makes a fixed number of mutations from a fixed seed, as a test. With it, each explores for
// that long, and keeps its corpus in .cache/fuzz/ for the next time. An input that fails is left there too: pass it to
// .cache/address/fuzz-TARGET to see the fault again.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compile, FIXED_ADDRESSES, root, run } from './build.js';
import { MAX_INPUT_BYTES, seedsFor } from './seeds.js';

const TARGETS = /** @type {const} */ ([
  'hash',
  'fst',
  'ranges',
  'keyvi',
  'sparkey',
  'json',
  'csv',
  'gather',
  'parquet',
]);
const LIMITS = [`-max_len=${MAX_INPUT_BYTES}`, '-timeout=30', '-rss_limit_mb=2048', '-malloc_limit_mb=512'];
const BRIEFLY = ['-seed=1', '-runs=3000', '-reload=0', '-verbosity=0'];

const { values, positionals } = parseArgs({ options: { seconds: { type: 'string' } }, allowPositionals: true });
const chosen = TARGETS.filter((target) => positionals.length === 0 || positionals.includes(target));
if (chosen.length < positionals.length) throw new RangeError(`The targets are ${TARGETS.join(', ')}.`);

const programs = compile('address');
for (const target of chosen) {
  const corpus = join(root, '.cache/fuzz', values.seconds ? target : `${target}-brief`);
  if (!values.seconds) rmSync(corpus, { recursive: true, force: true });
  mkdirSync(corpus, { recursive: true });
  for (const [i, seed] of (await seedsFor(target)).entries()) writeFileSync(join(corpus, `seed-${i}`), seed);

  console.log(`Fuzzing ${target}…`);
  const length = values.seconds ? [`-max_total_time=${values.seconds}`] : BRIEFLY;
  const reports = [`-artifact_prefix=${corpus}-`, '-print_final_stats=1', '-print_funcs=0'];
  run([...FIXED_ADDRESSES, join(programs, `fuzz-${target}`), ...LIMITS, ...length, ...reports, corpus]);
}
