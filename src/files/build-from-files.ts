import { availableParallelism } from 'node:os';
import { checkChoice, checkName, optionsChecker, wrongType } from '../arguments.js';
import { BUILD_OPTIONS, type BuildOptions, type BuildResult, planBuild } from '../build/options.js';
import type { Path } from '../dictionary/open.js';
import { option, WrongUsage } from '../remedies.js';
import { buildFiles, type FilesBuilt } from './build/build-files.js';
import type { EntryOptions } from './build/options.js';
import { namesListed } from './read/columns.js';
import { isSameFile, listFiles } from './read/listing.js';
import type { Warn } from './read/position.js';
import {
  type CommandFace,
  checkColumns,
  checkNameOrNumber,
  checkReading,
  NOTATION_OPTIONS,
  optional,
  READ_OPTIONS,
} from './reading.js';
import type { Inputs, NotationOptions, ReadOptions } from './types.js';

/** A column's name, its number from 1, or a path such as `address.city`. */
type Column = string | number;

/** Options of `buildFromFiles`. */
export interface BuildFromFilesOptions extends BuildOptions, ReadOptions, NotationOptions {
  /** The column of the keys, or those of their parts. With `ranges`, the last starts the range. Default: the first. */
  key?: Column | readonly Column[];
  /**
   * Columns with further names for the row. Each name is another key with the row's value, and a JSON array holds
   * several. Where keys have several parts, `name=trading_as` says which one it stands for. Default: none.
   */
  alias?: Column | readonly Column[];
  /** What parts several names in one such cell, such as `';'`. */
  aliasSeparator?: string;
  /** With `ranges`, the column of their inclusive ends. */
  to?: Column;
  /** What an empty cell there means: no end, or the start alone. Default: `'open'`, with a warning if in doubt. */
  emptyTo?: 'open' | 'point';
  /** One column is stored as it is, and several as an object. Default: all the others as an object, or else `true`. */
  value?: Column | readonly Column[];
  /** A column of whole numbers. Among equal matches the heavier comes first. */
  weight?: Column;
}

/** What differs where enrichment builds a table for itself. */
export interface BuildUse {
  threads?: number;
  /** The dictionary ends with this process. */
  temporary?: boolean;
  warn?: Warn;
}

/** The compiler takes entries no faster than about this many threads read them. */
const MOST_THREADS = 3;

const checkOptions = optionsChecker<BuildFromFilesOptions>('buildFromFiles', {
  ...BUILD_OPTIONS,
  ...READ_OPTIONS,
  ...NOTATION_OPTIONS,
  key: true,
  alias: true,
  aliasSeparator: true,
  to: true,
  value: true,
  weight: true,
  emptyTo: true,
});

/**
 * Builds a dictionary at `path` from the records of files, as `lookaside build` does. It appears there whole or not at
 * all. The files need not be sorted, nor be of one format.
 *
 * @example
 * await buildFromFiles('cities.dict', ['cities.csv'], { key: 'name', weight: 'population', fold: ['case'] });
 */
export async function buildFromFiles(
  path: Path,
  inputs: Inputs,
  options: BuildFromFilesOptions = {},
): Promise<BuildResult> {
  const { size, bytes } = await buildAndCount(path, inputs, checkOptions(options));
  return { size, bytes };
}

/** `buildFromFiles`, with what the command's summary tells. */
export async function buildAndCount(
  path: Path,
  inputs: Inputs,
  given: BuildFromFilesOptions,
  face?: CommandFace,
  { threads = availableParallelism(), temporary, warn }: BuildUse = {},
): Promise<FilesBuilt> {
  const reading = checkReading(inputs, given, face);
  const plan = planBuild(path, given);
  const options: EntryOptions = {
    ...reading.options,
    key: optional('key', given.key, checkColumns),
    alias: optional('alias', given.alias, checkColumns),
    aliasSeparator: optional('aliasSeparator', given.aliasSeparator, checkName),
    ranges: plan.ranges,
    to: optional('to', given.to, checkNameOrNumber),
    value: optional('value', given.value, checkColumns),
    weight: optional('weight', given.weight, checkNameOrNumber),
    emptyTo: optional('emptyTo', given.emptyTo, (name, value) => checkChoice(name, value, ['open', 'point'])),
    warn: warn ?? reading.options.warn,
    folded: plan.fold.length > 0,
    sparse: plan.link,
    collects: plan.duplicates === 'collect',
    textValues: plan.kind === 'sparkey',
    threads: Math.min(threads, MOST_THREADS),
    temporary,
  };
  if (options.format === 'dump' && (options.key ?? options.to ?? options.value ?? options.weight) !== undefined) {
    const names = `${option('key')}, ${option('to')}, ${option('value')} and ${option('weight')}`;
    throw new WrongUsage(`a dump is restored whole, so ${names} do not apply`);
  }
  if (options.format === 'dump' && options.alias) throw new WrongUsage(`a dump has no columns for ${option('alias')}`);
  if (options.aliasSeparator && !options.alias)
    throw new WrongUsage(`${option('aliasSeparator')} needs ${option('alias')}`);
  if (options.key?.length === 0) throw wrongType('key', 'one or more columns', given.key);
  if (options.to !== undefined && !options.ranges) throw new WrongUsage(`${option('to')} needs ${option('ranges')}`);
  if (options.emptyTo && options.to === undefined) throw new WrongUsage(`${option('emptyTo')} needs ${option('to')}`);
  options.wanted = wantedNames(options);
  const files = await listFiles(reading.paths, options);
  for (const file of files) {
    if (await isSameFile(file.path, plan.path)) {
      throw new WrongUsage(`the dictionary would replace its input, ${file.path}`);
    }
  }
  return buildFiles(plan.path, files, options, given, face?.onProgress);
}

/** Whether `a,b` is one column or two shows only in a file, so both readings help to find its header. */
function wantedNames({ key = [], value = [], to, weight }: EntryOptions): string[] {
  const wholes = key.filter((name) => name.includes(',') && !/^[\d, ]+$/.test(name));
  return [...wholes, ...namesListed(key, () => false), ...value, to, weight].filter((name) => name !== undefined);
}
