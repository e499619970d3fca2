import { parse } from 'node:path';
import { optionsChecker, wrongType } from '../arguments.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { checkPath, openReader, type Path } from '../dictionary/open.js';
import type { AnyKey, Dictionary } from '../dictionary/types.js';
import { findUncloneable } from '../executor/thrown.js';
import { type CheckedLookup, checkLookup, conflictAmong, fitLookup } from '../lookup/check.js';
import { LOOKUP_OPTIONS, type LookupOptions } from '../lookup/options.js';
import { find } from '../lookup/search.js';
import { WrongUsage } from '../remedies.js';
import { readModel } from './enrich/learner.js';
import type { EnrichSettings, OpenLookup } from './enrich/types.js';
import type { InputOptions } from './read/input.js';
import { type CommandFace, checkColumns } from './reading.js';
import { openDictionaryOrTable, TABLE_OPTIONS, type TableOptions } from './table-dictionary.js';

/** One lookup that `enrichFile` makes for each record. */
export interface FileLookup extends Omit<LookupOptions, 'on' | 'model'>, TableOptions {
  /** For `'link'`: a model, the path of one as JSON, or `'none'`. Default: one is learnt from a sample of the input. */
  model?: LookupOptions['model'] | Path;
  /** An open dictionary, which stays yours to close; or the path of one, or of a table to build one from. */
  dictionary: Path | Dictionary<unknown, AnyKey>;
  /**
   * The field that holds the key: a name, a column's number from 1, or a path such as `address.city`. Several make a
   * key of several parts. Not needed where the input has one column.
   */
  on?: string | number | readonly (string | number)[];
}

/** A `FileLookup` that has been checked as far as that can be done without its dictionary. */
export interface UnopenedLookup {
  given: FileLookup;
  lookup: CheckedLookup;
  /** Of its dictionary. */
  path: string;
}

const A_KEY = { bytes: Uint8Array.of(0), spans: Uint32Array.of(0, 1), count: 1 };

const checkNames = optionsChecker<FileLookup>('A lookup', { ...LOOKUP_OPTIONS, ...TABLE_OPTIONS, dictionary: true });

/** Checks the lookups of `enrichFile`, each alone and against each other. */
export function checkLookups(lookups: readonly FileLookup[], { trim }: InputOptions): UnopenedLookup[] {
  if (!Array.isArray(lookups) || lookups.length === 0) throw wrongType('lookups', 'an array of one or more', lookups);
  const unopened = Array.from(lookups, (given: FileLookup, index) => {
    const label = `lookups[${index}]`;
    const { dictionary } = checkNames(given, label);
    const path =
      dictionary instanceof MappedDictionary ? dictionary.handle.path : checkPath(`${label}.dictionary`, dictionary);
    const as = parse(path.replace(/(?<=[^/]\.\w+)\.(gz|zip|zst)$/i, '')).name;
    const on = given.on === undefined ? [] : checkColumns(`${label}.on`, given.on);
    if (findUncloneable([given.default])) throw wrongType(`${label}.default`, 'plain data', given.default);
    const model = namesFile(given.model) ? readModel(`${label}.model`, given.model) : given.model;
    return { given, path, lookup: checkLookup(label, { ...given, model }, { on, as, respell: true, trim }) };
  });
  const conflict = conflictAmong(unopened.map(({ lookup }) => lookup));
  if (conflict !== undefined) throw new WrongUsage(conflict);
  return unopened;
}

function namesFile(model: unknown): model is Path {
  return model instanceof URL || (typeof model === 'string' && model !== 'none');
}

/** Opens a lookup's dictionary, and checks that it can answer. */
export async function openLookup(
  { given, lookup, path }: UnopenedLookup,
  options: EnrichSettings,
  face: CommandFace | undefined,
): Promise<OpenLookup> {
  const { dictionary } = given;
  const { match } = lookup.search;
  const reader =
    dictionary instanceof MappedDictionary
      ? openReader(dictionary.handle, { keys: 'auto', values: 'auto' })
      : await openDictionaryOrTable(typeof dictionary === 'string' ? dictionary : path, given, match, options, face);
  try {
    // Commas part the names only where the key has more parts than there are names.
    const listed = lookup.on.flatMap((names) => names.split(',').map((name) => name.trim()));
    const on = lookup.on.length < reader.description.keyParts ? listed : lookup.on;
    const fitted = fitLookup({ ...lookup, on }, reader, options.warn);
    // A search that the dictionary cannot answer should fail before anything is written.
    find(reader, { ...fitted.search, respell: false }, A_KEY);
    return { lookup: fitted, reader };
  } catch (error) {
    reader.close();
    throw error;
  }
}
