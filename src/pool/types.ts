import type { Source } from '../arguments.js';
import type { Path } from '../dictionary/open.js';
import type { SearchMethod, SearchOptions } from '../dictionary/search-options.js';
import type { AnyKey, Dictionary } from '../dictionary/types.js';
import type { WatchOptions } from '../dictionary/watch.js';
import type { KeyIn, PoolDictionaries, ValidName, ValueIn } from './dictionary-types.js';
import type { Enriched, LooseLookup, ValidLookup } from './enriched.js';

/** The `resourceLimits` of Node's `Worker`, in MiB. */
export interface WorkerLimits {
  maxOldGenerationSizeMb?: number;
  maxYoungGenerationSizeMb?: number;
  codeRangeSizeMb?: number;
  stackSizeMb?: number;
}

/** Options of `createPool`. */
export interface PoolOptions<D extends PoolDictionaries = PoolDictionaries> {
  /** By name: paths, which the pool opens at once, or open dictionaries, which stay yours to close. */
  dictionaries: D;
  /** The module whose exports `map` and `mapBatches` call. It finds the dictionaries with `loader.get(name)`. */
  worker?: Path;
  /** Default: one for each processor. */
  threads?: number;
  /** The most records that go to a worker at once. Default: 1,000, or fewer where single records prove slow. */
  batchSize?: number;
  /** The limits of each worker, as Node.js takes them. One that exceeds its heap dies, and is replaced. */
  resourceLimits?: WorkerLimits;
  /**
   * Moves to each new file at a dictionary's path within a few seconds, once it has verified. A bad one leaves the old
   * file and gives a warning. Default: `false`.
   */
  watch?: boolean | WatchOptions;
}

/** Options of a pool's streams. */
export interface StreamOptions {
  /** Ends the stream with the signal's reason, and stops the work that is under way. */
  signal?: AbortSignal;
}

/** Options of `map` and `mapBatches`. */
export interface MapOptions extends StreamOptions {
  /** Which export of the worker module to call. Default: the default export. */
  task?: string;
}

/** The methods that a `PoolDictionary` has. */
export type QueryMethod = 'get' | 'has' | 'getMany' | 'learn' | SearchMethod;

/** What a `PoolDictionary`'s searches take besides their own options. */
export interface QueryOptions {
  /** Rejects the query with the signal's reason, and stops its search. Other queries are not disturbed. */
  signal?: AbortSignal;
}

/** The queries of a `Dictionary`, run in a pool's workers. It follows the pool's reloads. */
export type PoolDictionary<V = unknown, K extends AnyKey = string> = {
  [M in keyof Pick<Dictionary, QueryMethod>]: (
    ...parameters: M extends 'longestPrefix'
      ? // The number is the index that comes when it is the callback of an array's `map`.
        [text: AnyKey, options?: QueryOptions | number]
      : M extends SearchMethod
        ? [query: Parameters<Dictionary[M]>[0], options?: SearchOptions<M> & QueryOptions]
        : Parameters<Dictionary[M]>
  ) => Promise<ReturnType<Dictionary<V, K>[M]>>;
};

/**
 * Worker threads that share the dictionaries `D`. Its streams keep the order of their input, read only a few batches
 * ahead, and give every result that comes before a failure.
 */
export interface Pool<D = PoolDictionaries> extends AsyncDisposable {
  /** Shallow copies of the records, with a field for each lookup. Inexact ones add more, such as `<as>_key`. */
  enrich<T extends object, const L extends LooseLookup>(
    records: Source<T>,
    lookups: readonly ValidLookup<L, D>[],
    options?: StreamOptions,
  ): AsyncIterableIterator<Enriched<T, L, D>>;
  /** What the task, sync or async, returns for each record. */
  map<R = unknown>(records: Source<unknown>, options?: MapOptions): AsyncIterableIterator<R>;
  /** As `map`, for a task that takes an array of records and returns an array of results. */
  mapBatches<R = unknown>(records: Source<unknown>, options?: MapOptions): AsyncIterableIterator<R>;
  /** The dictionary `name`, with queries that never make this thread wait for the disk. */
  dictionary<V = unknown, K extends AnyKey = string, Name extends string = string>(
    name: ValidName<Name, D>,
  ): PoolDictionary<V & ValueIn<D, Name>, KeyIn<D, Name, K>>;
  /**
   * Verifies the file at `path` (by default the dictionary's present path), then moves every worker to it. No batch
   * sees two versions. On failure the old one stays.
   */
  reload<Name extends string>(name: ValidName<Name, D>, path?: Path): Promise<void>;
  /** Finishes the batches and queries under way, then releases the threads and the dictionaries. */
  close(): Promise<void>;
}
