import { checkSource, optionsChecker, type Source } from '../arguments.js';
import type { Path } from '../dictionary/open.js';
import { type BuildHooks, Compilation } from './compilation.js';
import { BUILD_OPTIONS, type BuildEntry, type BuildOptions, type BuildResult, planBuild } from './options.js';
import { checkSpillDirectory } from './sorter.js';
import { checkSparkeyPlan } from './sparkey-limits.js';
import { Staging } from './staging.js';

const checkOptions = optionsChecker<BuildOptions>('build', BUILD_OPTIONS);

/** Where the entries of a build go. After each one, if it is `full`, await `flush`. */
export type EntrySink = Pick<
  Compilation,
  | 'add'
  | 'addSpans'
  | 'addPacked'
  | 'shapeOf'
  | 'packField'
  | 'valueType'
  | 'expectParts'
  | 'expectFields'
  | 'addEntry'
  | 'full'
  | 'flush'
>;

/**
 * Builds a dictionary at `path` from entries in any order, however many. It appears there whole or not at all, and
 * the same input gives the same bytes.
 *
 * @example
 * const entries = cities.map((city) => ({ key: city.name, value: city, weight: city.population }));
 * await build('cities.dict', entries, { fold: ['case', 'accents'], duplicates: 'collect' });
 */
export async function build(path: Path, entries: Source<BuildEntry>, options: BuildOptions = {}): Promise<BuildResult> {
  checkSource('entries', entries);
  return buildWith(path, checkOptions(options), (sink) => pour(entries, sink));
}

/** Adds all of `entries` to `sink`. */
async function pour(entries: Source<BuildEntry>, sink: EntrySink): Promise<void> {
  // `for await` would take a plain iterable too, at the price of a promise for each entry.
  if (Symbol.iterator in entries) {
    const iterator = entries[Symbol.iterator]();
    try {
      while (fillBatch(iterator, sink)) await sink.flush();
    } catch (error) {
      iterator.return?.();
      throw error;
    }
  } else {
    for await (const entry of entries) {
      sink.addEntry(entry);
      if (sink.full) await sink.flush();
    }
  }
}

function fillBatch(iterator: Iterator<BuildEntry>, sink: EntrySink): boolean {
  while (!sink.full) {
    const next = iterator.next();
    if (next.done) return false;
    sink.addEntry(next.value);
  }
  return true;
}

/** `build`, for a caller that pushes the entries. */
export async function buildWith(
  path: Path,
  options: BuildOptions,
  fill: (sink: EntrySink) => Promise<void>,
  hooks: BuildHooks = {},
): Promise<BuildResult> {
  const plan = planBuild(path, options);
  if (plan.kind === 'sparkey') checkSparkeyPlan(plan);
  plan.signal?.throwIfAborted();
  const staging = new Staging(plan);
  checkSpillDirectory(plan.tmpDir);
  const compilation = new Compilation(plan, staging, hooks);
  try {
    await untilAborted(fill(compilation), plan.signal);
    const result = await compilation.finish();
    await staging.publish();
    return result;
  } finally {
    // In this order, so that no thread still writes in the folder.
    compilation.release();
    staging.discard();
  }
}

/** Rejects on an abort even while `work` is waiting for a source that has stalled. */
function untilAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  if (signal === undefined) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
