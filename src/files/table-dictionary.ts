import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import type { OptionNames } from '../arguments.js';
import { TemporaryFolder } from '../build/temporary-folder.js';
import { openReader } from '../dictionary/open.js';
import type { Reader } from '../dictionary/reader.js';
import { fromSystemError, LookasideError } from '../errors.js';
import { type MatchMode, MODES } from '../lookup/modes.js';
import { option, WrongUsage, wordingOf } from '../remedies.js';
import type { BuildFromFilesOptions } from './build-from-files.js';
import type { EnrichSettings } from './enrich/types.js';
import { statIfAny } from './read/listing.js';
import type { CommandFace } from './reading.js';

/** How to build a lookup's dictionary, where that is given as a table. */
export type TableOptions = Pick<
  BuildFromFilesOptions,
  'key' | 'value' | 'weight' | 'fold' | 'duplicates' | 'ranges' | 'to'
>;

/** The names of `TableOptions`. */
export const TABLE_OPTIONS: OptionNames<TableOptions> = {
  key: true,
  value: true,
  weight: true,
  fold: true,
  duplicates: true,
  ranges: true,
  to: true,
};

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
  const table = Object.entries(given).filter(([name, value]) => name in TABLE_OPTIONS && value !== undefined);
  const reader = await openUnlessTable(path, table.length > 0);
  if (reader === undefined)
    return buildFromTable(path, { ...MODES[match].needs, ...Object.fromEntries(table) }, options, face);
  if (table.length === 0) return reader;
  reader.close();
  throw new WrongUsage(`${path} is a dictionary already, and ${option(table[0][0])} applies only to a table.`);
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
    const use = { threads, temporary: true };
    await buildAndCount(file, [path], { ...build, signal, onWarning: warn }, face, use).catch((error) => {
      if (!(error instanceof LookasideError) || !error.message.includes(file)) throw error;
      throw new LookasideError(
        error.code,
        wordingOf(error).replace(file, () => `a dictionary of ${path}`),
      );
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
