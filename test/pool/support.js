import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createPool, loader } from 'lookaside';
import { afterAll, onTestFinished } from 'vitest';

/** The package's folder, in which `lookaside` resolves to itself. */
export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The module with the tasks that most of these tests run. */
export const tasks = new URL('./workers/tasks.js', import.meta.url);

/** A pool of two threads running `tasks`, which is closed after the calling test. */
export function testPool(options) {
  const pool = createPool({ dictionaries: {}, worker: tasks, threads: 2, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

/** One such pool for all the tests of a file that leave it as they found it. Returns the function that gives it. */
export function sharedPool(options) {
  let pool;
  afterAll(() => pool?.close());
  return () => {
    pool ??= createPool({ dictionaries: {}, worker: tasks, threads: 2, ...options });
    return pool;
  };
}

export const range = (length) => Array.from({ length }, (_, n) => n);

export async function collect(stream) {
  const results = [];
  for await (const result of stream) results.push(result);
  return results;
}

/** What a stream gave before it failed, and its error. */
export async function untilFailure(stream) {
  const results = [];
  try {
    for await (const result of stream) results.push(result);
  } catch (error) {
    return { results, error };
  }
  throw new Error('The stream ended without failing');
}

/** The process's mappings of the file at `path`. */
export const mappingsOf = (path) => loader.stats().filter((mapping) => mapping.path === path);

/** A record for the task `waitAtGate`, with the means to see it arrive and to let it pass. */
export function gate() {
  const cells = new Int32Array(new SharedArrayBuffer(8));
  return { cells, arrivals: () => Atomics.load(cells, 0), open: () => Atomics.store(cells, 1, 1) };
}

/** Runs Node.js in the package's folder. Rejects unless it ends well, and by itself. */
export const node = (args, options) =>
  promisify(execFile)(process.execPath, args, { cwd: root, timeout: 60_000, ...options });

/** Runs an ES module given as text. */
export const script = (source, flags = []) => node([...flags, '--input-type=module', '-e', source]);
