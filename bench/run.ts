/** Runs the suites in bench/suites, or those named, each in a process of its own. Prints Markdown. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { BENCH_FOLDER, type Comparison } from './harness.js';

const folder = fileURLToPath(new URL('suites', import.meta.url));
const all = readdirSync(folder).flatMap((name) => (name.endsWith('.ts') ? [name.slice(0, -3)] : []));
const { values, positionals } = parseArgs({
  options: { scale: { type: 'string', default: '1' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !all.includes(name));
if (unknown !== undefined) throw new Error(`There is no suite ${unknown}. The suites are ${all.join(', ')}.`);

const results = join(BENCH_FOLDER, 'results.jsonl');
mkdirSync(BENCH_FOLDER, { recursive: true });
writeFileSync(results, '');
const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, ${memory}, Node.js ${process.versions.node}`);

// The suite of spellings is a part of that of names which can also run alone.
const named = new Set(positionals.flatMap((name) => (name === 'names' ? [name, 'spellings'] : name)));

for (const name of named.size > 0 ? named : all) {
  // The peers that live on the heap need gigabytes of it.
  const flags = [...process.execArgv, '--expose-gc', '--max-old-space-size=14000'];
  const env = { ...process.env, BENCH_SCALE: values.scale, BENCH_RESULTS: results };
  if (spawnSync(process.execPath, [...flags, join(folder, `${name}.ts`)], { stdio: 'inherit', env }).status !== 0) {
    console.error(`The suite ${name} failed.`);
    process.exitCode = 1;
  }
}

const rows = readFileSync(results, 'utf8').split('\n').filter(Boolean);
const chart = drawChart(rows.map((row) => JSON.parse(row) as Comparison));
if (chart !== undefined) {
  writeFileSync(join(BENCH_FOLDER, 'performance.svg'), chart);
  console.log(`\nThe chart for docs/ is ${join(BENCH_FOLDER, 'performance.svg')}.`);
}
