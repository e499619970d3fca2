export { build } from './build/build.js';
export { merge } from './build/merge.js';
export type { BuildEntry, BuildOptions, BuildProgress, BuildResult } from './build/options.js';
export { type Loader, type LoaderOptions, loader, type MappingStats } from './dictionary/loader.js';
export { open } from './dictionary/open.js';
export type * from './dictionary/types.js';
export type { WatchOptions } from './dictionary/watch.js';
export { type ErrorCode, LookasideError } from './errors.js';
export { createPool } from './pool/pool.js';
export type {
  Enriched,
  Lookup,
  MapOptions,
  Pool,
  PoolDictionary,
  PoolOptions,
  StreamOptions,
  WorkerLimits,
} from './pool/types.js';
