export { type BuildFromFilesOptions, buildFromFiles } from './build-from-files.js';
export { readRecords } from './read-records.js';
export type { Inputs, ReadOptions } from './types.js';
