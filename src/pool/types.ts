import type { Source } from '../arguments.js';
import type { Path } from '../dictionary/open.js';
import type { Dictionary, Key } from '../dictionary/types.js';
import type { WatchOptions } from '../dictionary/watch.js';
import type { LookupOptions } from '../lookup/options.js';

/** The `resourceLimits` of Node's `Worker`, in MiB. */
export interface WorkerLimits {
  maxOldGenerationSizeMb?: number;
  maxYoungGenerationSizeMb?: number;
  codeRangeSizeMb?: number;
  stackSizeMb?: number;
}

/** Options of `createPool`. */
export interface PoolOptions {
  /** By name: paths, which the pool opens at once, or open dictionaries, which stay yours to close. */
  dictionaries: Readonly<Record<string, Path | Dictionary<unknown, Key>>>;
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

/** One lookup that `enrich` makes for each record. */
export interface Lookup extends LookupOptions {
  /** The name of one of the pool's dictionaries. */
  dictionary: string;
}

type NameOf<L extends Lookup> = L extends { as: infer As extends string } ? As : L['dictionary'];
type ValueField<L> = L extends Lookup ? NameOf<L> : never;
type KeyField<L> = L extends Lookup & { match: 'fuzzy' | 'prefix' } ? `${NameOf<L>}_key` : never;
type DistanceField<L> = L extends Lookup & { match: 'fuzzy' } ? `${NameOf<L>}_distance` : never;

/** A record `T` with the fields that the lookups `L` add, each of which is `null` after a miss. */
export type Enriched<T, L extends Lookup> = T &
  Record<ValueField<L>, unknown> &
  Record<KeyField<L>, string | null> &
  Record<DistanceField<L>, number | null>;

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
export type QueryMethod = 'get' | 'has' | 'getMany' | 'fuzzy' | 'complete' | 'longestPrefix' | 'near' | 'extract';

/** The queries of a `Dictionary`, run in a pool's workers. It follows the pool's reloads. */
export type PoolDictionary<V = unknown, K extends Key = string> = {
  [M in keyof Pick<Dictionary, QueryMethod>]: (
    ...parameters: Parameters<Dictionary<V, K>[M]>
  ) => Promise<ReturnType<Dictionary<V, K>[M]>>;
};

/**
 * Worker threads that share dictionaries. Its streams keep the order of their input, read only a few batches ahead,
 * and give every result that comes before a failure.
 */
export interface Pool extends AsyncDisposable {
  /** Shallow copies of the records, with a field for each lookup; inexact ones add `<as>_key`, fuzzy ones `<as>_distance`. */
  enrich<T extends object, const L extends Lookup>(
    records: Source<T>,
    lookups: readonly L[],
    options?: StreamOptions,
  ): AsyncIterableIterator<Enriched<T, L>>;
  /** What the task, sync or async, returns for each record. */
  map<R = unknown>(records: Source<unknown>, options?: MapOptions): AsyncIterableIterator<R>;
  /** As `map`, for a task that takes an array of records and returns an array of results. */
  mapBatches<R = unknown>(records: Source<unknown>, options?: MapOptions): AsyncIterableIterator<R>;
  /** The dictionary `name`, with queries that never make this thread wait for the disk. */
  dictionary<V = unknown, K extends Key = string>(name: string): PoolDictionary<V, K>;
  /**
   * Verifies the file at `path` (by default the dictionary's present path), then moves every worker to it. No batch
   * sees two versions. On failure the old one stays.
   */
  reload(name: string, path?: Path): Promise<void>;
  /** Finishes the batches and queries under way, then releases the threads and the dictionaries. */
  close(): Promise<void>;
}
