import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { addon } from '../addon.js';
import { checkName, optionsChecker, show } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { MappedDictionary } from './dictionary.js';
import { checkPath, openReader, type Path } from './open.js';
import type { Reader } from './reader.js';
import type { Dictionary } from './types.js';
import { checkWatch, type Watched, Watcher, type WatchOptions } from './watch.js';

/** A file that this process has mapped. */
export interface MappingStats {
  /** The path by which it was first opened. */
  path: string;
  bytes: number;
  /** How many open dictionaries hold it, in all threads together. */
  references: number;
}

/** Options of `loader.add`. */
export interface LoaderOptions {
  /**
   * Moves to each new file at the path within a few seconds, once it has verified. A bad one leaves the old file and
   * gives a warning. `false` ends that. Default: as it was, at first `false`.
   */
  watch?: boolean | WatchOptions;
}

/** Finds dictionaries by name, and keeps them open. Each thread has its own names; the mappings are shared. */
export interface Loader {
  /** Says where `name` is. If it is open already from another path, it moves to this one at once. */
  add(name: string, path: Path, options?: LoaderOptions): void;
  /**
   * The dictionary `name`: always the same object, which follows reloads and ignores `close()`. A name that was never
   * added is looked for as a file in the directories of `LOOKASIDE_PATH`, then in the working directory.
   */
  get<V = unknown>(name: string): Dictionary<V>;
  /**
   * Moves `name` to the file that is at its path now. If that cannot be opened, it throws and the old one stays. Only the
   * header is checked: to move only to files that verify, use `watch`.
   */
  reload(name: string): void;
  /** The mappings of the whole process. */
  stats(): MappingStats[];
}

/** Many callers share it, so none of them may close it. */
class SharedDictionary extends MappedDictionary {
  override close(): void {}
}

/** Where a worker's loader is found by a second copy of this module, such as tsx makes for a CommonJS task. */
const WORKER_LOADER = Symbol.for('lookaside.workerLoader');

const checkOptions = optionsChecker<LoaderOptions>('loader.add', { watch: true });

const paths = new Map<string, string>();
const dictionaries = new Map<string, SharedDictionary>();
const watchers = new Map<string, Watcher>();
/** The names that this thread's pool looks after. */
const pooled = new Set<string>();

function install(name: string, reader: Reader): SharedDictionary {
  const known = dictionaries.get(name);
  if (known) MappedDictionary.swap(known, reader).close();
  const dictionary = known ?? new SharedDictionary(reader);
  dictionaries.set(name, dictionary);
  return dictionary;
}

function load(name: string): SharedDictionary {
  const path = paths.get(checkName('name', name)) ?? search(name);
  const dictionary = install(name, openReader(path));
  paths.set(name, path);
  return dictionary;
}

function setWatch(name: string, options: WatchOptions | undefined): void {
  watchers.get(name)?.stop();
  watchers.delete(name);
  if (options === undefined) return;
  const current = (): Watched => {
    const dictionary = dictionaries.get(name);
    return { path: paths.get(name) as string, reader: dictionary && MappedDictionary.readerOf(dictionary) };
  };
  watchers.set(name, new Watcher(name, { current, replace: (reader) => install(name, reader) }, options));
  try {
    // So that there is an old file to stay with.
    ownLoader.get(name);
  } catch {
    // The watcher reports it, and opens the file when a good one comes.
  }
}

function search(name: string): string {
  const directories = [...(process.env.LOOKASIDE_PATH ?? '').split(delimiter).filter(Boolean), process.cwd()];
  const candidates = directories.map((directory) => resolve(directory, name));
  // A Sparkey store goes by the base name of its two files.
  const found = candidates.find((path) => existsSync(path) || existsSync(`${path}.spi`));
  if (found !== undefined) return found;
  const remedy = pooled.size > 0 ? `This pool has ${[...pooled].map(show).join(', ')}` : 'Call loader.add(name, path)';
  throw new LookasideError(
    'NOT_FOUND',
    `No dictionary is named ${show(name)}, nor is there such a file in ${directories.join(' or ')}. ${remedy}.`,
  );
}

/**
 * In a pool's worker, makes what `open` gives the dictionary `name`, and closes the one that it replaces.
 * Says whether that worked; if not, each use of the dictionary throws what `open` threw.
 */
export function adopt(name: string, open: () => Reader): boolean {
  Reflect.set(globalThis, WORKER_LOADER, ownLoader);
  pooled.add(name);
  try {
    install(name, open());
    return true;
  } catch (error) {
    install(name, failing(error));
    return false;
  }
}

/** A reader that can only be closed. A module that gets its dictionaries as it loads can so still use the others. */
function failing(error: unknown): Reader {
  return new Proxy({} as Reader, {
    get(_, member) {
      if (member === 'close') return () => {};
      throw error;
    },
  });
}

const ownLoader: Loader = {
  add(name, path, options = {}) {
    checkName('name', name);
    const absolute = checkPath('path', path);
    const { watch } = checkOptions(options);
    const watching = checkWatch(watch);
    // A module that runs both inside and outside a pool may add what the pool has given it already.
    if (pooled.has(name)) return;
    if (dictionaries.has(name) && paths.get(name) !== absolute) install(name, openReader(absolute));
    paths.set(name, absolute);
    if (watch !== undefined) setWatch(name, watching);
  },

  get<V>(name: string) {
    return (dictionaries.get(name) ?? load(name)) as Dictionary<V>;
  },

  reload(name) {
    if (pooled.has(name)) {
      throw new LookasideError('UNSUPPORTED', `${show(name)} belongs to this worker's pool. Call pool.reload instead.`);
    }
    load(name);
  },

  stats: () => addon.mappings(),
};

/**
 * The dictionaries of this thread, by name. In a pool's worker it knows those of the pool.
 *
 * @example
 * loader.add('cities', 'cities.dict');
 * loader.get<City>('cities').get('Kraków');
 */
export const loader: Loader = Reflect.get(globalThis, WORKER_LOADER) ?? ownLoader;
