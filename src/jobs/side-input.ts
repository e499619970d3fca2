import { join } from 'node:path';
import { checkSource, optionsChecker, type Source } from '../arguments.js';
import { buildWith, type EntrySink } from '../build/build.js';
import { BUILD_OPTIONS, type BuildEntry, type BuildOptions } from '../build/options.js';
import { TemporaryFolder } from '../build/temporary-folder.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { openReader } from '../dictionary/open.js';
import type { Reader } from '../dictionary/reader.js';
import type { AnyKey, Dictionary } from '../dictionary/types.js';
import { fromSystemError } from '../errors.js';
import { forEach } from '../streams/flow.js';
import { checkBudget } from './sort/options.js';

const checkOptions = optionsChecker<BuildOptions>('sideInput', BUILD_OPTIONS);

/**
 * Builds a temporary dictionary in `tmpDir`, to join against or to give to a pool. Closing it deletes it. The options
 * are those of `build`, except that `kind` defaults to `'hash'`, and that under `duplicates: 'error'` even an
 * identical repeat is refused, since a join would lose a row.
 *
 * @example
 * using customers = await sideInput(rows.map((row) => [row.id, row]));
 */
export function sideInput<V = true, K extends AnyKey = string>(
  entries: Source<BuildEntry<V>>,
  options: BuildOptions & { duplicates: 'collect' },
): Promise<Dictionary<V[], K> & Collected>;
/** Builds a temporary dictionary with one value for each key. */
export function sideInput<V = true, K extends AnyKey = string>(
  entries: Source<BuildEntry<V>>,
  options?: BuildOptions,
): Promise<Dictionary<V, K>>;
export async function sideInput(
  entries: Source<BuildEntry>,
  options: BuildOptions = {},
): Promise<Dictionary<unknown, AnyKey>> {
  checkSource('entries', entries);
  return buildTemporary(checkOptions(options), (sink) => {
    const add = (entry: BuildEntry): Promise<void> | undefined => {
      sink.addEntry(entry);
      return sink.full ? sink.flush() : undefined;
    };
    return forEach(entries, add, options.signal);
  });
}

/** Tells `hashJoin`'s types that a dictionary's arrays are collected values, which it joins one by one. */
export interface Collected {
  readonly info: { duplicates: 'collect' };
}

/** `sideInput`, for a caller that pushes the entries. */
export async function buildTemporary(
  options: BuildOptions,
  fill: (sink: EntrySink) => Promise<void>,
): Promise<MappedDictionary> {
  const { tmpDir } = checkBudget(options);
  const { kind = 'hash' } = options;
  const folder = makeFolder(tmpDir);
  try {
    const path = join(folder.path, 'side-input');
    await buildWith(path, { ...options, kind, tmpDir }, fill, { refuseRepeats: true });
    // The user has no `open` to ask for bytes with, so a key that is not UTF-8 must not be an error.
    return new TemporaryDictionary(openReader(path, { keys: 'auto' }), folder);
  } catch (error) {
    folder.remove();
    throw error;
  }
}

class TemporaryDictionary extends MappedDictionary {
  readonly #folder: TemporaryFolder;

  constructor(reader: Reader, folder: TemporaryFolder) {
    super(reader);
    this.#folder = folder;
  }

  override close(): void {
    super.close();
    this.#folder.remove();
  }
}

function makeFolder(tmpDir: string): TemporaryFolder {
  try {
    return new TemporaryFolder(tmpDir);
  } catch (error) {
    throw fromSystemError(error, `spill to the tmpDir ${tmpDir}`);
  }
}
