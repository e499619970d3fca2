import { existsSync, readFileSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import type { BuildOptions, BuildResult } from '../build/options.js';
import { parseSynonyms, SYNONYM_LISTS, type SynonymList, type Synonyms } from '../build/synonyms.js';
import { DUPLICATES, FOLDS, RANGES } from '../dictionary/codes.js';
import type { Duplicates, Fold } from '../dictionary/types.js';
import { messageOf } from '../errors.js';
import { counted } from '../files/read/faults.js';
import { choice, columns, integer, path } from './options.js';
import type { Terminal } from './terminal.js';

const UNITS = 'BKMGT';

/** The help of `--synonyms`. */
export const SYNONYMS_HELP = `words that count as the same: ${SYNONYM_LISTS.join(', ')}, or a file with a group on each line`;

/** The flags of the commands that write a dictionary. */
export interface BuildFlags {
  output: string;
  kind?: BuildOptions['kind'];
  fold?: Fold[];
  duplicates?: Duplicates;
  ranges?: BuildOptions['ranges'];
  shards?: number;
  hashIndex?: boolean;
  suffixIndex: boolean;
  wordIndex?: boolean;
  link?: boolean;
  synonyms?: Synonyms;
  compress?: boolean;
  memory?: number;
  tmpDir?: string;
  metadata?: { json: unknown };
}

/** Adds the options of `BuildFlags`. */
export function addBuildOptions(command: Command, defaultFold: string): Command {
  return command
    .optionsGroup('The dictionary:')
    .requiredOption('-o, --output <path>', 'where to write it; it appears whole or not at all', path)
    .option(
      '--kind <kind>',
      'fst (default: every query), hash (exact keys, fastest) or sparkey',
      choice(['fst', 'hash', 'sparkey']),
    )
    .option(
      '--fold <list>',
      `what queries ignore: any of ${FOLDS.join(', ')}, or none (default: ${defaultFold})`,
      folds,
    )
    .option(
      '--duplicates <policy>',
      'for a key given twice: error (default), first, last or collect',
      choice(DUPLICATES),
    )
    .option(
      '--ranges <kind>',
      'the keys start ranges, in which a point is looked up: ip, number or date',
      choice(RANGES),
    )
    .option('--shards <count>', 'write a directory of this many files, on all cores', integer(1, 32_767))
    .option('--hash-index', 'faster exact lookups in a larger file (default, but for bare keys and --compress)')
    .option('--no-hash-index', 'a smaller file, with slower exact lookups')
    .option('--no-suffix-index', 'a smaller file, with slower fuzzy search')
    .option('--word-index', 'a larger file, which can answer similar and complete --words')
    .option('--link', 'a larger file, for enrich --match link; it collects duplicates, and a part may be empty')
    .option('--synonyms <lists>', SYNONYMS_HELP, synonyms)
    .option('--compress', 'a smaller file, in which equal values are stored once and each is compressed')
    .option('--metadata <json>', 'any JSON, to be shown by info', json)
    .option('--memory <size>', 'the budget for sorting, such as 1G (default: 256M)', byteCount)
    .option('--tmp-dir <path>', 'where to spill the rest (default: beside the dictionary)', path);
}

/** The library's options for these flags. They show the phase of writing; reading is left to the caller. */
export function buildOptions(flags: BuildFlags, terminal: Terminal, signal: AbortSignal): BuildOptions {
  const { kind, fold, duplicates, ranges, shards, hashIndex, suffixIndex, wordIndex, compress, tmpDir } = flags;
  const onProgress: BuildOptions['onProgress'] = ({ phase, done, total }) => {
    if (phase === 'write') terminal.progress('Writing', total ? done / total : undefined);
  };
  return {
    kind,
    fold,
    duplicates,
    ranges,
    shards,
    hashIndex,
    suffixIndex,
    wordIndex,
    link: flags.link,
    synonyms: flags.synonyms,
    compress,
    memoryBytes: flags.memory,
    tmpDir,
    metadata: flags.metadata?.json,
    onProgress,
    signal,
  };
}

/** The start of a summary: `cities.dict: 1,200 entries, 34.5 KiB`. */
export function describeBuilt(output: string, { size, bytes }: BuildResult): string {
  return `${output}: ${counted(size, 'entry', 'entries')}, ${showBytes(bytes)}`;
}

/** A size for people: `34.5 KiB`. */
export function showBytes(bytes: number): string {
  const unit = Math.min(Math.floor(Math.log2(bytes || 1) / 10), UNITS.length - 1);
  return unit === 0 ? `${bytes} bytes` : `${(bytes / 1024 ** unit).toFixed(1)} ${UNITS[unit]}iB`;
}

/** Parses `--fold`. */
export function folds(text: string, earlier: Fold[] = []): Fold[] {
  if (text === 'none' || text === '') return [];
  return [...earlier, ...text.split(',').map((name) => choice(FOLDS)(name.trim()))];
}

/** Parses `--synonyms`: the names of lists and of files, with commas between. */
export function synonyms(text: string, earlier: Synonyms = []): Synonyms {
  if (text === 'none') return [];
  const groupsOf = (name: string): Synonyms => {
    if (SYNONYM_LISTS.includes(name as SynonymList)) return [name as SynonymList];
    try {
      return parseSynonyms(new TextDecoder('utf-8', { fatal: true }).decode(readFileSync(name)));
    } catch (error) {
      throw new InvalidArgumentError(`Give ${SYNONYM_LISTS.join(', ')}, or a file in UTF-8 (${messageOf(error)}).`);
    }
  };
  return [...earlier, ...(existsSync(text) ? [text] : columns(text)).flatMap(groupsOf)];
}

function byteCount(text: string): number {
  const [, number, unit = 'B'] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])(?:I?B)?|B)?$/.exec(text.toUpperCase()) ?? [];
  const bytes = Math.round(Number(number) * 1024 ** UNITS.indexOf(unit));
  // A bare 256 is surely meant as megabytes, and as bytes it would make the build crawl.
  if (Number.isSafeInteger(bytes) && bytes >= 16 * 1024) return bytes;
  throw new InvalidArgumentError('Give a size of at least 16K, with its unit, such as 256M or 2G.');
}

/** Boxed, because commander takes a parser's `null` for no value. */
function json(text: string): { json: unknown } {
  try {
    return { json: JSON.parse(text) };
  } catch {
    throw new InvalidArgumentError('Give JSON, such as \'{"source": "census"}\'.');
  }
}
