import { checkChoice, checkInteger, optionsChecker, wrongType } from '../arguments.js';
import { BUILD_OPTIONS, type BuildOptions, type BuildResult, planBuild } from '../build/options.js';
import type { Path } from '../dictionary/open.js';
import { buildFiles, type FilesBuilt } from '../records/entries/build-files.js';
import type { EntryOptions } from '../records/entries/options.js';
import { isSameFile, listFiles } from '../records/listing.js';
import { option, WrongUsage } from '../remedies.js';
import { type CommandFace, checkReading, optional, READ_OPTIONS } from './reading.js';
import type { Inputs, ReadOptions } from './types.js';

/** A column's name, its number from 1, or a path such as `address.city`. */
type Column = string | number;

/** Options of `buildFromFiles`. */
export interface BuildFromFilesOptions extends BuildOptions, ReadOptions {
  /** The column of the keys. Default: the first. */
  key?: Column;
  /** One column is stored as it is, and several as an object. Default: all the others as an object, or else `true`. */
  value?: Column | readonly Column[];
  /** A column of whole numbers. Among equal matches the heavier comes first. */
  weight?: Column;
  /** The decimal mark in weights. Default: detected. */
  decimal?: '.' | ',';
}

const checkOptions = optionsChecker<BuildFromFilesOptions>('buildFromFiles', {
  ...BUILD_OPTIONS,
  ...READ_OPTIONS,
  key: true,
  value: true,
  weight: true,
  decimal: true,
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
): Promise<FilesBuilt> {
  const reading = checkReading(inputs, given, face);
  const plan = planBuild(path, given);
  const options: EntryOptions = {
    ...reading.options,
    key: optional('key', given.key, checkColumn),
    value: optional('value', given.value, checkColumns),
    weight: optional('weight', given.weight, checkColumn),
    decimal: optional('decimal', given.decimal, (name, value) => checkChoice(name, value, ['.', ','])),
    folded: plan.fold.length > 0,
    collects: plan.duplicates === 'collect',
    textValues: plan.kind === 'sparkey',
  };
  if (options.format === 'dump' && (options.key ?? options.value ?? options.weight) !== undefined) {
    const names = `${option('key')}, ${option('value')} and ${option('weight')}`;
    throw new WrongUsage(`a dump is restored whole, so ${names} do not apply`);
  }
  const files = await listFiles(reading.paths, options);
  for (const file of files) {
    if (await isSameFile(file.path, plan.path)) {
      throw new WrongUsage(`the dictionary would replace its input, ${file.path}`);
    }
  }
  return buildFiles(plan.path, files, options, given, face?.onProgress);
}

function checkColumn(name: string, column: unknown): string {
  if (typeof column === 'number') return String(checkInteger(name, column, 1));
  if (typeof column !== 'string') throw wrongType(name, "a column's name or number", column);
  return column;
}

/** Checks a column, or an array of them. */
export function checkColumns(name: string, columns: unknown): string[] {
  if (!Array.isArray(columns)) return [checkColumn(name, columns)];
  return columns.map((column) => checkColumn(`Each of ${name}`, column));
}
