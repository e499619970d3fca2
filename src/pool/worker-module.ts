/** The user's worker module: finding it on the main thread, and loading it in a worker. */
import { existsSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { checkPath } from '../dictionary/open.js';
import { LookasideError, messageOf } from '../errors.js';

/** What a module exports, by name. */
export type Exports = Record<string, unknown>;

const loaded = new Map<string, Promise<Exports>>();

/** Checks the option `worker`, a path or a `file:` URL, and returns the module's URL. */
export function checkWorker(worker: unknown): string {
  const path = checkPath('worker', typeof worker === 'string' && worker.startsWith('file:') ? new URL(worker) : worker);
  if (existsSync(path)) return pathToFileURL(path).href;
  throw new LookasideError(
    'NOT_FOUND',
    `The worker module ${path} does not exist. A relative path starts at the working directory; ` +
      "for a file beside your own, pass new URL('./worker.js', import.meta.url).",
  );
}

/** The exports of the ES or CommonJS module at `url`. Rejects with `TASK_FAILED` if it cannot be loaded. */
export function loadWorker(url: string): Promise<Exports> {
  const exports = loaded.get(url) ?? import(url).then(flatten, (cause) => Promise.reject(cannotLoad(url, cause)));
  loaded.set(url, exports);
  return exports;
}

/** Node.js finds only some of a CommonJS module's names, but all are on its default export. */
function flatten(namespace: Exports): Exports {
  const main = namespace.default;
  const members = (typeof main === 'object' || typeof main === 'function') && main;
  // A compiler that turns `export default` into CommonJS puts it one level down.
  const compiled = members && 'default' in members && { default: members.default };
  return Object.assign(Object.create(null), members, namespace, compiled);
}

function cannotLoad(url: string, cause: unknown): LookasideError {
  const remedy = /\.[cm]?tsx?$/.test(url)
    ? ' To run TypeScript, compile it first or load it through tsx: see "TypeScript workers" in docs/pool.md.'
    : '';
  const message = `The worker module ${fileURLToPath(url)} cannot be loaded (${messageOf(cause)}).${remedy}`;
  return new LookasideError('TASK_FAILED', message, { cause });
}
