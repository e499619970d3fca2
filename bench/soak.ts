/**
 * Ten million lookups through one pool, by all four of its routes at once, while at random the file is rebuilt and
 * reloaded, workers are terminated, searches aborted, streams dropped and another file overwritten. It fails on any
 * wrong, lost or doubled result, and if memory or descriptors creep.
 */
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { build, createPool, LookasideError, loader } from '../dist/index.js';
import { keyOf, pairs, scramble, seeded } from './data.js';
import { figure, median, SCALE, workFolder } from './harness.js';
import { abortSearch, counts, dictionaries, dropStream, overwrite } from './soak-upsets.js';

const LOOKUPS = Math.round(10_000_000 * SCALE);
const KEYS = 50_000;
const THREADS = 3;

/** Each version orders its fields differently from the last, so a value decoded by the wrong one comes out wrong. */
type Value = { entry: number; version: number };
type Route = (from: number, to: number) => AsyncIterable<unknown>;

const path = workFolder()('table.dict');
const living = new Set<Worker>();
process.on('worker', (worker) => living.add(worker.once('exit', () => living.delete(worker))));
const totals = { lookups: 0, reloads: 0, kills: 0, errors: 0 };
const samples: { megabytes: number; descriptors: number; mappings: number }[] = [];
let built = 0;
let reloaded = 0;

async function publish(): Promise<void> {
  const version = ++built;
  const value = (entry: number): Value => (version % 2 ? { entry, version } : { version, entry });
  await build(path, pairs(KEYS, value), { kind: version % 3 ? 'hash' : 'fst', metadata: version });
}

await publish();
const worker = new URL('./soak-tasks.js', import.meta.url);
const pool = createPool({ dictionaries: { ...dictionaries, table: path }, worker, threads: THREADS });

/** The entry that lookup `n` asks for. One in eleven does not exist. */
const entryOf = (n: number): number => scramble(n) % (KEYS + KEYS / 10);

function* each<T>(from: number, to: number, make: (key: string) => T): Generator<T> {
  for (let n = from; n < to; n++) yield make(keyOf(entryOf(n)));
}

async function* enrich(from: number, to: number): AsyncIterable<unknown> {
  const records = each(from, to, (key) => ({ key }));
  for await (const { table } of pool.enrich(records, [{ dictionary: 'table', on: 'key' }])) yield table ?? undefined;
}

async function* query(from: number, to: number): AsyncIterable<unknown> {
  for (let n = from; n < to; n += 200) {
    yield* await Promise.all(each(n, Math.min(n + 200, to), pool.dictionary('table').get));
  }
}

/** Checks every result of a route against its place. After an error it resumes at the first result not yet given. */
async function drive(route: Route, share: number): Promise<void> {
  const count = Math.round(LOOKUPS * share);
  for (let n = 0; n < count; ) {
    // A stream is short enough for this bound on its versions to tighten as the run goes on.
    const [oldest, end] = [reloaded, Math.min(n + 50_000, count)];
    try {
      for await (const result of route(n, end)) {
        const [value, entry] = [result as Value | undefined, entryOf(n++)];
        const fresh = value !== undefined && value.version >= oldest && value.version <= built;
        if (entry < KEYS ? !fresh || value.entry !== entry : value !== undefined) {
          assert.fail(`Lookup ${n} of entry ${entry} gave ${JSON.stringify(value)}`);
        }
        totals.lookups++;
      }
      assert.equal(n, end, 'A stream lost or doubled results');
    } catch (error) {
      if (!(error instanceof LookasideError && error.code === 'TASK_FAILED' && /died/.test(error.message))) throw error;
      totals.errors++;
    }
  }
}

let finished = false;
const random = seeded(1);

/** Acts about `times` times at most, at random points of the work. By the clock, a slow machine would never get any done. */
async function repeat(times: number, action: () => unknown): Promise<void> {
  for (let due = 0; !finished; await sleep(5)) {
    if (totals.lookups <= due) continue;
    await action();
    due = totals.lookups + random((2 * LOOKUPS) / times);
  }
}

async function reload(): Promise<void> {
  await publish();
  await pool.reload('table');
  reloaded = built;
  totals.reloads++;
}

async function kill(): Promise<void> {
  const victim = [...living][random(living.size)];
  if (victim) totals.kills++;
  await victim?.terminate();
}

function sample(): void {
  const [megabytes, descriptors] = [process.memoryUsage.rss() / 1e6, readdirSync('/dev/fd').length];
  samples.push({ megabytes, descriptors, mappings: loader.stats().length });
}

const start = performance.now();
const background = [
  repeat(100 * SCALE, reload),
  repeat(40 * SCALE, kill),
  repeat(200 * SCALE, () => abortSearch(pool)),
  repeat(400 * SCALE, () => dropStream(pool)),
  repeat(60 * SCALE, () => overwrite(pool)),
  repeat(400, sample),
];
await Promise.all([
  drive(enrich, 0.6),
  drive((from, to) => pool.mapBatches(each(from, to, String), { task: 'getMany' }), 0.2),
  drive((from, to) => pool.map(each(from, to, String), { task: 'get' }), 0.15),
  drive(query, 0.05),
]);
finished = true;
await Promise.all(background);
const { aborted, dropped, collected, overwritten } = counts;
await pool.close();

const { lookups, reloads, kills, errors } = totals;
console.log(
  `${figure(lookups)} lookups in ${figure((performance.now() - start) / 1000)} s, each right and in its place.`,
);
console.log(`${reloads} reloads; ${kills} workers terminated; ${errors} streams resumed after TASK_FAILED.`);
console.log(
  `${aborted} searches aborted; ${overwritten} files overwritten; ${dropped} streams dropped, ${collected} of them collected.\n`,
);
console.log('| Median in each quarter of the run | 1 | 2 | 3 | 4 |\n|---|---|---|---|---|');
const quarter = Math.floor(samples.length / 4);
for (const [measure, slack] of Object.entries({ megabytes: 64, descriptors: 8, mappings: 2 })) {
  const series = samples.map((sampled) => sampled[measure as keyof typeof sampled]);
  const levels = [0, 1, 2, 3].map((index) => median(series.slice(index * quarter, (index + 1) * quarter)));
  console.log(`| ${measure} | ${levels.map(figure).join(' | ')} |`);
  // The heaps are still growing to their working size in the first quarter.
  assert.ok(levels[3] <= levels[1] + slack, `The ${measure} crept up`);
}
assert.deepEqual(loader.stats(), [], 'The closed pool left a file mapped');
