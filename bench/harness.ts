/** What every suite uses: timing in interleaved rounds, a check that the sides agree, and the report. */
import { deepStrictEqual } from 'node:assert';
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where the suites keep their files. It is on the project's disk, since the system's may be memory. */
export const BENCH_FOLDER = fileURLToPath(new URL('../.cache/bench', import.meta.url));

/** Scales the large suites down, for a quick look: `npm run bench -- --scale 0.1`. */
export const SCALE = Number(process.env.BENCH_SCALE ?? 1);

/** One line of the report: our figure beside another, both in `unit`. */
export interface Comparison {
  measure: string;
  unit: string;
  ours: number;
  /** Who or what the other figure is. */
  peer?: string;
  theirs?: number;
  /** A target for `theirs / ours`. */
  atLeast?: number;
  /** A target for `ours / theirs`, which is then the ratio shown. */
  atMost?: number;
}

/** Makes a folder that is removed when the process exits. Returns a function that gives paths in it. */
export function workFolder(): (name: string) => string {
  mkdirSync(BENCH_FOLDER, { recursive: true });
  const folder = mkdtempSync(join(BENCH_FOLDER, 'run-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  return (name) => join(folder, name);
}

/** The middle one of `numbers`. */
export function median(numbers: readonly number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** How many seconds `run` takes. */
export async function seconds(run: () => unknown): Promise<number> {
  const start = performance.now();
  await run();
  return (performance.now() - start) / 1000;
}

/**
 * Times each contestant doing `operations` things, and returns its median nanoseconds for one. They take turns, after
 * a round to warm up, so that noise hits all alike. Each returns a digest of its answers, and those must be equal.
 */
export async function race<Name extends string>(
  operations: number,
  contestants: Record<Name, () => unknown>,
  rounds = 5,
): Promise<Record<Name, number>> {
  const names = Object.keys(contestants) as Name[];
  const times = names.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    const digests: unknown[] = [];
    for (const [index, name] of names.entries()) {
      const taken = await seconds(async () => digests.push(await contestants[name]()));
      if (round > 0) times[index].push((taken * 1e9) / operations);
      checkSame(`${name} and ${names[0]}`, digests[index], digests[0]);
    }
  }
  return Object.fromEntries(names.map((name, index) => [name, median(times[index])])) as Record<Name, number>;
}

/** Stops the benchmark unless two sides gave the same answers. */
export function checkSame(who: string, ours: unknown, theirs: unknown): void {
  try {
    deepStrictEqual(ours, theirs);
  } catch (error) {
    throw new Error(`${who} gave different answers. ${String(error).slice(0, 2000)}`);
  }
}

/** A figure with about three digits that matter. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

/** Prints a heading, and starts a Markdown table under it. */
export function heading(text: string): void {
  console.log(`\n### ${text}\n\n| Measure | Lookaside | Compared with | Ratio | Target |\n|---|---|---|---|---|`);
}

/** Prints a row of the table, and keeps it for the chart. */
export function report(row: Comparison): void {
  const { measure, unit, ours, peer, theirs, atLeast, atMost } = row;
  const cells = [measure, `${figure(ours)} ${unit}`, '', '', ''];
  if (theirs !== undefined) {
    const ratio = atMost === undefined ? theirs / ours : ours / theirs;
    cells[2] = `${peer}: ${figure(theirs)} ${unit}`;
    cells[3] = atMost === undefined ? `${figure(ratio)}×` : `${figure(ratio)} of it`;
    if (atLeast !== undefined) cells[4] = `≥ ${atLeast}×, ${ratio >= atLeast ? 'met' : '**missed**'}`;
    if (atMost !== undefined) cells[4] = `≤ ${atMost}, ${ratio <= atMost ? 'met' : '**missed**'}`;
  }
  console.log(`| ${cells.join(' | ')} |`);
  if (process.env.BENCH_RESULTS) appendFileSync(process.env.BENCH_RESULTS, `${JSON.stringify(row)}\n`);
}
