import { dirname } from 'node:path';
import {
  checkBoolean,
  checkChoice,
  checkFunction,
  checkInteger,
  checkSignal,
  type OptionNames,
  wrongType,
} from '../arguments.js';
import { DUPLICATES, FOLDS, RANGES } from '../dictionary/codes.js';
import { checkPath, type Path } from '../dictionary/open.js';
import type { AnyKey, Duplicates, Fold, Key, Point, Ranges } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';
import { option } from '../remedies.js';
import { checkStorable } from '../values/storable.js';
import { checkSynonyms, type Synonyms } from './synonyms.js';

/**
 * What `build` takes: a bare key, which holds `true`; a pair; or an object. An array is always a pair, so a key of
 * several parts stands inside one of the last two. `to` is the inclusive end of a range. A weight is 0 to 2^53 − 1.
 */
export type BuildEntry<V = unknown> =
  Key | readonly [AnyKey, V] | { key: AnyKey; to?: Point | null; value?: V; weight?: number };

/** How far a build has come. */
export interface BuildProgress {
  /** First the entries are read and sorted, then written. */
  phase: 'read' | 'write';
  /** In entries. */
  done: number;
  total?: number;
}

/** What a build wrote. */
export interface BuildResult {
  /** How many entries the dictionary has. */
  size: number;
  /** The size of its files. */
  bytes: number;
}

/** Options of `build` and `merge`. */
export interface BuildOptions {
  /**
   * `'fst'` answers every query. `'hash'` answers exact keys only, and is fastest. `'sparkey'` writes `path.spi` and
   * `path.spl` for other programs to read, and takes only strings and bytes as values. Default: `'fst'`.
   */
  kind?: 'fst' | 'hash' | 'sparkey';
  /**
   * For a key that is given twice: fail unless the two entries are identical, keep the first or the last, or make
   * every value an array of its key's values in input order. Default: `'error'`, or with `link`, `'collect'`.
   */
  duplicates?: Duplicates;
  /** The differences that every query ignores. Any folding also equates NFC and NFD. Default: none. */
  fold?: readonly Fold[];
  /**
   * Makes each key, or its last part, the start of a range that ends at the entry's `to`. Without `to`, an address or a
   * CIDR block stands for itself, and a number or a date has no end. Lookups then take a point. Default: none.
   */
  ranges?: Ranges;
  /**
   * Whether an FST also has a hash table of its keys, which makes it larger and exact lookups about as fast as in the
   * hash kind. No answer depends on it. Default: `true`, except for bare keys and under `compress`.
   */
  hashIndex?: boolean;
  /** Whether an FST also holds its keys reversed, which makes it larger and fuzzy search faster. Default: `true`. */
  suffixIndex?: boolean;
  /** Whether an FST also indexes the words of its keys, which `similar` and `completeWords` need. Default: `false`. */
  wordIndex?: boolean;
  /** Whether an FST indexes the words of all the parts of its keys, which `link` and `learn` need. Default: `false`. */
  link?: boolean;
  /**
   * Words or phrases that count as the same in `similar`, `link` and `completeWords`: groups such as `['ltd', 'limited']`,
   * and the lists `'companies'`, `'addresses'` and `'people'`. They are stored in the dictionary. Default: none.
   */
  synonyms?: Synonyms;
  /**
   * Whether to store equal values once, and compress values so that each can still be read alone. The file is smaller,
   * and the build slower. Default: `false`.
   */
  compress?: boolean;
  /** More than 1 writes a directory that opens as one dictionary, on all cores. Default: 1. */
  shards?: number;
  /** The memory for sorting. What does not fit is spilled. Default: 256 MiB. */
  memoryBytes?: number;
  /** Where to spill. Default: beside the dictionary. */
  tmpDir?: Path;
  /** Any JSON, to be read back as `info.metadata`. */
  metadata?: unknown;
  /** Called now and then. */
  onProgress?: (progress: BuildProgress) => void;
  /** Cancels the build, and leaves what was at the path. */
  signal?: AbortSignal;
}

/** The names of `BuildOptions`. */
export const BUILD_OPTIONS: OptionNames<BuildOptions> = {
  kind: true,
  duplicates: true,
  fold: true,
  ranges: true,
  hashIndex: true,
  suffixIndex: true,
  wordIndex: true,
  link: true,
  synonyms: true,
  compress: true,
  shards: true,
  memoryBytes: true,
  tmpDir: true,
  metadata: true,
  onProgress: true,
  signal: true,
};

type Defaulted =
  'kind' | 'duplicates' | 'fold' | 'suffixIndex' | 'wordIndex' | 'link' | 'compress' | 'shards' | 'memoryBytes';

/** The options, checked and with their defaults. */
export interface BuildPlan extends Required<Pick<BuildOptions, Defaulted>> {
  path: string;
  ranges: Ranges | undefined;
  /** Its default depends on the entries, so the compiler settles it. */
  hashIndex: boolean | undefined;
  synonyms: string[][];
  tmpDir: string;
  metadata: unknown;
  onProgress: BuildOptions['onProgress'];
  signal: AbortSignal | undefined;
}

const DEFAULT_MEMORY_BYTES = 256 * 1024 * 1024;

/** Each shard is a mapping, and Linux allows a process 65,530 of those. */
const MAX_SHARDS = 32_767;

/** Checks a memory budget. One too small to work in is raised, and one beyond any machine lowered. */
export function checkMemoryBytes(memoryBytes: unknown = DEFAULT_MEMORY_BYTES): number {
  return Math.min(Math.max(checkInteger('memoryBytes', memoryBytes, 1), 1 << 14), 2 ** 40);
}

/** Checks the arguments of a build. */
export function planBuild(target: Path, options: BuildOptions): BuildPlan {
  const path = checkPath('path', target);
  const { kind = 'fst', fold = [], suffixIndex = true, compress = false, shards = 1 } = options;
  const { duplicates = options.link ? 'collect' : 'error' } = options;
  if (!Array.isArray(fold)) throw wrongType('fold', "an array, such as ['case']", fold);
  return {
    path,
    kind: checkChoice('kind', kind, ['fst', 'hash', 'sparkey']),
    duplicates: checkChoice('duplicates', duplicates, DUPLICATES),
    fold: fold.map((name) => checkChoice('Each of fold', name, FOLDS)),
    ranges: options.ranges === undefined ? undefined : checkChoice('ranges', options.ranges, RANGES),
    hashIndex: options.hashIndex === undefined ? undefined : checkBoolean('hashIndex', options.hashIndex),
    suffixIndex: checkBoolean('suffixIndex', suffixIndex),
    wordIndex: checkWordIndex('wordIndex', options),
    link: checkWordIndex('link', options),
    synonyms: planSynonyms(options),
    compress: checkBoolean('compress', compress),
    shards: checkInteger('shards', shards, 1, MAX_SHARDS),
    memoryBytes: checkMemoryBytes(options.memoryBytes),
    tmpDir: options.tmpDir === undefined ? dirname(path) : checkPath('tmpDir', options.tmpDir),
    metadata: checkMetadata(options.metadata),
    onProgress: options.onProgress === undefined ? undefined : checkFunction('onProgress', options.onProgress),
    signal: checkSignal(options.signal),
  };
}

function checkWordIndex(name: 'wordIndex' | 'link', options: BuildOptions): boolean {
  const { [name]: wanted = false, kind = 'fst', ranges } = options;
  if (!checkBoolean(name, wanted) || (kind === 'fst' && ranges === undefined)) return wanted;
  const other = kind === 'fst' ? option('ranges', ranges) : option('kind', kind);
  const message = `${option(name, true)} cannot go with ${other}, which cannot be searched. Leave one of them out.`;
  throw new LookasideError('UNSUPPORTED', message);
}

function planSynonyms({ synonyms = [], wordIndex, link }: BuildOptions): string[][] {
  const groups = checkSynonyms(synonyms);
  if (groups.length === 0 || wordIndex || link) return groups;
  const needs = `${option('wordIndex', true)} or ${option('link', true)}`;
  const forTables = `For a lookup's table, choose ${option('match', 'similar')} or ${option('match', 'link')}`;
  throw new LookasideError(
    'UNSUPPORTED',
    `${option('synonyms')} count only in a word index. Add ${needs}. ${forTables}.`,
  );
}

function checkMetadata(metadata: unknown): unknown {
  try {
    checkStorable(metadata);
  } catch (error) {
    throw error instanceof LookasideError ? new TypeError(`metadata must be JSON, but ${error.message}`) : error;
  }
  return metadata;
}
