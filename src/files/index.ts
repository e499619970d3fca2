export { type BuildFromFilesOptions, buildFromFiles } from './build-from-files.js';
export { type EnrichFileOptions, type EnrichFileResult, enrichFile } from './enrich-file.js';
export type { FileLookup } from './lookups.js';
export { readRecords } from './read-records.js';
export type { Inputs, NotationOptions, ReadOptions } from './types.js';
