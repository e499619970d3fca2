export { build } from './build/build.js';
export type { BuildEntry, BuildOptions, BuildProgress, BuildResult } from './build/options.js';
export { open } from './dictionary/open.js';
export type * from './dictionary/types.js';
export { type ErrorCode, LookasideError } from './errors.js';
