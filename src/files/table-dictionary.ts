import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { type OptionNames, optionsChecker } from '../arguments.js';
import { TemporaryFolder } from '../build/temporary-folder.js';
import { openReader } from '../dictionary/open.js';
import type { Reader } from '../dictionary/reader.js';
import { fromSystemError, LookasideError } from '../errors.js';
import { type MatchMode, MODES } from '../lookup/modes.js';
import { forTable, option, WrongUsage, wordingOf } from '../remedies.js';
import type { BuildFromFilesOptions } from './build-from-files.js';
import type { EnrichSettings } from './enrich/types.js';
import { statIfAny } from './read/listing.js';
import { type CommandFace, NOTATION_OPTIONS, READ_OPTIONS } from './reading.js';
import type { NotationOptions, ReadOptions } from './types.js';

/** How a lookup's table is written. */
type TableInput = Omit<ReadOptions, 'onWarning' | 'signal'> & NotationOptions & Pick<BuildFromFilesOptions, 'emptyTo'>;

/** How to build a lookup's dictionary, where that is given as a table. */
export type TableOptions = Pick<
  BuildFromFilesOptions,
  | 'key'
  | 'alias'
  | 'aliasSeparator'
  | 'synonyms'
  | 'value'
  | 'weight'
  | 'fold'
  | 'duplicates'
  | 'ranges'
  | 'to'
  | 'emptyTo'
> & {
  /** How the table is written, in the options that describe an input. Whatever is left out is detected. */
  input?: TableInput;
};

/** The names of `TableOptions`. */
export const TABLE_OPTIONS: OptionNames<TableOptions> = {
  key: true,
  alias: true,
  aliasSeparator: true,
  synonyms: true,
  value: true,
  weight: true,
  fold: true,
  duplicates: true,
  ranges: true,
  to: true,
  emptyTo: true,
  input: true,
};

const { onWarning: _, signal: __, ...WRITING_OPTIONS } = { ...READ_OPTIONS, ...NOTATION_OPTIONS };
const checkInput = optionsChecker<TableInput>("A lookup's input", { ...WRITING_OPTIONS, emptyTo: true });

/** Advice on a table must name the options that reach it. */
const reworded = (wording: string) => forTable(wording, Object.keys(WRITING_OPTIONS));

/** A file with such a name that is no dictionary is a damaged one, and no table. */
const DICTIONARY_EXTENSIONS = ['.dict', '.kv', '.spi', '.spl'];

/** Keys and values that are not UTF-8 come as bytes, so that none stops the work. */
const ANY_BYTES = { keys: 'auto', values: 'auto' } as const;

/** Opens the dictionary at `path`. If that is a table, it is built into one that lasts while it is open. */
export async function openDictionaryOrTable(
  path: string,
  given: TableOptions,
  match: MatchMode,
  options: EnrichSettings,
  face: CommandFace | undefined,
): Promise<Reader> {
  const { input = {}, ...own } = given;
  const table = [
    ...Object.entries(own).filter(([name]) => name in TABLE_OPTIONS),
    ...Object.entries(checkInput(input, 'input')).filter(([name]) => name in WRITING_OPTIONS || name === 'emptyTo'),
  ].filter(([, value]) => value !== undefined);
  const reader = await openUnlessTable(path, table.length > 0);
  if (reader === undefined)
    return buildFromTable(path, { ...MODES[match].needs, ...Object.fromEntries(table) }, options, face);
  if (table.length === 0) return reader;
  reader.close();
  const [[name, value]] = table;
  const named = reworded(option(name, typeof value === 'boolean' ? value : undefined));
  throw new WrongUsage(`${path} is a dictionary already, and ${named} applies only to a table.`);
}

async function openUnlessTable(path: string, described: boolean): Promise<Reader | undefined> {
  // Opening a pipe would take its first bytes, or wait for them.
  if ((await statIfAny(path))?.isFIFO()) return undefined;
  try {
    return openReader(path, ANY_BYTES);
  } catch (error) {
    const foreign = error instanceof LookasideError && error.code === 'BAD_FORMAT';
    if (foreign && (described || !DICTIONARY_EXTENSIONS.includes(extname(path)))) return undefined;
    throw error;
  }
}

async function buildFromTable(
  path: string,
  build: BuildFromFilesOptions,
  { signal, warn, threads }: EnrichSettings,
  face: CommandFace | undefined,
): Promise<Reader> {
  const { buildAndCount } = await import('./build-from-files.js');
  let folder: TemporaryFolder | undefined;
  try {
    folder = new TemporaryFolder(tmpdir());
    const file = join(folder.path, 'table.dict');
    const use = { threads, temporary: true, warn: (wording: string) => warn(reworded(wording)) };
    await buildAndCount(file, [path], { ...build, signal }, face, use).catch((error) => {
      if (!(error instanceof LookasideError || error instanceof WrongUsage)) throw error;
      const wording = reworded(wordingOf(error)).replace(file, () => `a dictionary of ${path}`);
      if (wording === wordingOf(error)) throw error;
      throw error instanceof WrongUsage ? new WrongUsage(wording) : new LookasideError(error.code, wording);
    });
    // A mapping outlives its file. Under the table's name, it is the table that messages speak of.
    const built = openReader(file);
    const reader = openReader({ ...built.handle, path }, ANY_BYTES);
    built.close();
    return reader;
  } catch (error) {
    throw fromSystemError(error, `build a dictionary of ${path} in ${tmpdir()}`);
  } finally {
    folder?.remove();
  }
}
