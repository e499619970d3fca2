import { addon } from '../addon.js';
import { optionsChecker, wrongType } from '../arguments.js';
import { foldNames } from '../dictionary/codes.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { checkPath, openReader, type Path } from '../dictionary/open.js';
import type { Reader } from '../dictionary/reader.js';
import type { AnyKey, Dictionary, Fold, Ranges } from '../dictionary/types.js';
import { runToEnd } from '../dictionary/verify.js';
import { LookasideError } from '../errors.js';
import { either } from '../remedies.js';
import { buildWith, type EntrySink } from './build.js';
import { copyEntries, copyParts } from './copy-entries.js';
import { BUILD_OPTIONS, type BuildOptions, type BuildResult } from './options.js';
import { storedSynonyms } from './synonyms.js';

const checkOptions = optionsChecker<BuildOptions>('merge', BUILD_OPTIONS);

/**
 * Builds a dictionary at `path` from others of any format, and so also converts between formats. `path` may be one of
 * the inputs. For `duplicates`, earlier inputs come first.
 *
 * Unless the options say otherwise it keeps the inputs' folding and ranges, and collects if they all do, joining their
 * arrays end to end. A word index gets the synonyms of them all. A Sparkey value becomes a string if it is UTF-8, and
 * otherwise bytes; for bytes throughout, pass the dictionary opened with `values: 'bytes'`.
 *
 * @example
 * await merge('cities.dict', ['europe.dict', 'asia.kv', 'africa.spi'], { duplicates: 'last' });
 */
export async function merge(
  path: Path,
  inputs: readonly (Path | Dictionary<unknown, AnyKey>)[],
  options: BuildOptions = {},
): Promise<BuildResult> {
  const target = checkPath('path', path);
  if (!Array.isArray(inputs)) throw wrongType('inputs', 'an array of paths or open dictionaries', inputs);
  checkOptions(options);
  const readers: Reader[] = [];
  try {
    for (const [index, input] of inputs.entries()) readers.push(openInput(input, `inputs[${index}]`));
    const allCollected = readers.length > 0 && readers.every(isCollected);
    const { fold = commonFold(target, readers), duplicates = allCollected || options.link ? 'collect' : 'error' } =
      options;
    const ranges = commonRanges(target, readers, options.ranges);
    const storedIn = (reader: Reader) => storedSynonyms(addon.synonyms(reader.slot, 0));
    const { synonyms = options.wordIndex || options.link ? readers.flatMap(storedIn) : [] } = options;
    const fill = async (sink: EntrySink): Promise<void> => {
      let row = 0;
      for (const reader of readers) {
        // Damage that was copied would get new checksums, and never be found again.
        if (reader.description.format === 'lookaside') await runToEnd(addon.startVerify(reader.slot), options.signal);
        const spreads = duplicates === 'collect' && isCollected(reader);
        const copy = ranges || reader.description.keyParts > 1 ? copyParts : copyEntries;
        row = await copy(reader, sink, row, spreads);
      }
    };
    return await buildWith(target, { ...options, fold, ranges, duplicates, synonyms }, fill, {
      describeRow: (row) => describeRow(readers, row),
    });
  } finally {
    for (const reader of readers) reader.close();
  }
}

/** Even an open dictionary gets a reader of its own, so that its owner may close or reload it meanwhile. */
function openInput(input: Path | Dictionary<unknown, AnyKey>, name: string): Reader {
  if (typeof input === 'string' || input instanceof URL)
    return openReader(checkPath(name, input), { keys: 'auto', values: 'auto' });
  const { handle, options } = MappedDictionary.readerOf(input, name);
  return openReader(handle, { keys: 'auto', values: options.values === 'bytes' ? 'bytes' : 'auto' });
}

function isCollected(reader: Reader): boolean {
  return reader.info.duplicates === 'collect';
}

function commonFold(target: string, readers: readonly Reader[]): Fold[] {
  const bits = readers[0]?.description.fold ?? 0;
  const other = readers.find((reader) => reader.description.fold !== bits);
  if (other === undefined) return foldNames(bits);
  const describe = ({ path, info }: Reader): string => `${path} folds ${info.fold.join(' and ') || 'nothing'}`;
  throw new LookasideError(
    'BAD_INPUT',
    `Cannot build ${target}: ${describe(readers[0])}, but ${describe(other)}. Choose with ${either('the option fold', '--fold')}.`,
  );
}

/** Plain keys are read as ranges only when that is asked for, and ranges as no other kind than they are. */
function commonRanges(target: string, readers: readonly Reader[], asked: Ranges | undefined): Ranges | undefined {
  const ranged = readers.find(({ description }) => description.ranges !== undefined);
  if (ranged === undefined) return asked;
  const ranges = asked ?? ranged.description.ranges;
  const other = readers.find(({ description }) => (description.ranges ?? asked) !== ranges);
  if (other === undefined) return ranges;
  const describe = ({ path, description }: Reader): string =>
    `${path} holds ${description.ranges ? `${description.ranges} ranges` : 'plain keys'}`;
  const clash = asked ? `${describe(other)}, not ${asked} ranges` : `${describe(ranged)}, but ${describe(other)}`;
  throw new LookasideError('BAD_INPUT', `Cannot build ${target}: ${clash}. Merge only dictionaries of one sort.`);
}

function describeRow(readers: readonly Reader[], row: number): string {
  let entry = row;
  for (const { path, description } of readers) {
    if (entry <= description.size) return `entry ${entry} of ${path}`;
    entry -= description.size;
  }
  return `row ${row}`;
}
