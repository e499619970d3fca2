import { checkBoolean, checkChoice, checkInteger, checkName, show, wrongType } from '../arguments.js';
import { checkEdits, checkMinScore, type Reader } from '../dictionary/reader.js';
import type { LinkModel } from '../dictionary/types.js';
import { fitWeights, weightsOf } from '../link/model.js';
import { either, option, WrongUsage } from '../remedies.js';
import type { Notation } from '../values/notation.js';
import { type Detail, MATCHES, type MatchMode, MODES } from './modes.js';
import { KEEPS, type LookupOptions, TIES } from './options.js';

/** How a lookup asks its dictionary. */
export interface SearchSettings {
  match: MatchMode;
  /** As the addon takes it. */
  maxEdits: number;
  /** The least score or confidence of a match; 0 for the kinds that have neither. */
  minScore: number;
  /** For linking. They are known once the lookup is fitted to its dictionary. */
  weights?: Float64Array;
  /** The `limit` of `Reader.lookUp`. */
  rowsPerKey: number;
  respell: boolean;
  /** Whether respelling may drop spaces. */
  trim: boolean;
}

/** `LookupOptions` that have been checked, with their defaults filled in. */
export interface CheckedLookup extends Required<Pick<LookupOptions, 'as' | 'default' | 'keep' | 'ties' | 'limit'>> {
  /** One field for each part of the key. None stands for the only column of a table. */
  on: string[];
  fields: string[] | undefined;
  /** All that the thread which searches has to know. */
  search: SearchSettings;
  /** Whether the key's last part is a point in a range. It is known once the lookup is fitted to its dictionary. */
  points?: boolean;
  /** How a file writes those points, where they are numbers or dates. */
  notation?: Notation;
  /** For linking, unless it was left out. */
  model?: LookupOptions['model'];
  details: Detail[];
  /** The names that it adds: `as`, then one for each detail. */
  names: string[];
}

/** What depends on the kind of records. */
export interface LookupContext {
  /** The names of the key's fields, checked. */
  on: string[];
  /** The defaults of these options. */
  as: string;
  respell: boolean;
  /** Whether respelling may drop spaces. Default: `true`. */
  trim?: boolean;
}

/** Checks one lookup, which errors call `label`. */
export function checkLookup(label: string, given: Omit<LookupOptions, 'on'>, context: LookupContext): CheckedLookup {
  const { as = context.as, match = 'exact', maxEdits = 'auto', respell = context.respell } = given;
  const {
    minScore = 0.7,
    minConfidence = 0.5,
    model,
    explain = false,
    fields,
    keep = 'all',
    ties = 'first',
    limit = 1,
  } = given;
  checkName(`${label}.as`, as);
  const mode = MODES[checkChoice(`${label}.match`, match, MATCHES)];
  checkMinScore(minScore, `${label}.minScore`);
  checkMinScore(minConfidence, `${label}.minConfidence`);
  if (model !== undefined && model !== 'none') weightsOf(`${label}.model`, model);
  checkInteger(`${label}.limit`, limit, 1, Infinity);
  const details: Detail[] = [...mode.details];
  if (checkBoolean(`${label}.explain`, explain) && mode.links) details.push('scores');
  if (limit > 1) details.push('rank');
  return {
    on: context.on,
    as,
    fields: fields === undefined ? undefined : [...new Set(checkFieldNames(`${label}.fields`, fields))],
    default: given.default ?? null,
    keep: checkChoice(`${label}.keep`, keep, KEEPS),
    ties: checkChoice(`${label}.ties`, ties, TIES),
    limit,
    model: mode.links && structuredClone(model),
    search: {
      match,
      maxEdits: checkEdits(maxEdits),
      minScore: mode.links ? minConfidence : mode.options.includes('minScore') ? minScore : 0,
      // A margin needs the runner-up.
      rowsPerKey: mode.search === undefined ? 1 : details.includes('margin') ? Math.max(limit, 2) : limit,
      // Linking goes by folded words, which no respelling changes.
      respell: checkBoolean(`${label}.respell`, respell) && !mode.links,
      trim: context.trim ?? true,
    },
    details,
    names: [as, ...details.map((detail) => `${as}_${detail}`)],
  };
}

/** Why these lookups cannot be made together, if they cannot. */
export function conflictAmong(lookups: readonly CheckedLookup[]): string | undefined {
  const names = lookups.flatMap((lookup) => lookup.names);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) return `Two lookups add the field ${show(twice)}. Give each its own ${option('as')}.`;
  if (lookups.filter(({ limit }) => limit > 1).length < 2) return undefined;
  return `Only one lookup may have a ${option('limit')} above 1. Enrich the result again for the other.`;
}

/** Fits a lookup to a dictionary. It must give as many parts as the keys have; `fields` that no value has draw a warning. */
export function fitLookup<L extends CheckedLookup>(lookup: L, reader: Reader, warn: (wording: string) => void): L {
  const { on, fields } = lookup;
  const { keyParts, ranges, size, format } = reader.description;
  if (size > 0 && Math.max(on.length, 1) !== keyParts) {
    const has = keyParts === 1 ? 'one part' : `${keyParts} parts`;
    const given = on.map(show).join(', ') || 'none';
    const remedy = keyParts === 1 ? either('', ' For a second lookup, repeat --dict as well.') : '';
    throw new WrongUsage(
      `The keys of ${reader.path} have ${has}, so ${option('on')} must name as many fields, not ${given}.${remedy}`,
    );
  }
  // Only our own files list their fields, and only up to a limit.
  const known = fields !== undefined && format === 'lookaside' ? reader.about.fields : [];
  for (const name of known.length > 0 ? (fields ?? []) : []) {
    if (known.includes(name)) continue;
    warn(`${option('fields')} names ${show(name)}, which no value of ${reader.path} has. They have ${show(known)}.`);
  }
  const fitted = { ...lookup, points: ranges !== undefined };
  return links(lookup) ? withModel(fitted, lookup.model, reader) : fitted;
}

/** Whether a lookup links. */
export function links({ search }: CheckedLookup): boolean {
  return MODES[search.match].links === true;
}

/** Whether a lookup links, and has been told neither a model nor to do without. */
export function mustLearn(lookup: CheckedLookup): boolean {
  return links(lookup) && lookup.model === undefined;
}

/** A lookup that links, with a `model` that must suit its dictionary. */
export function withModel<L extends CheckedLookup>(
  lookup: L,
  model: LinkModel | 'none' | undefined,
  reader: Reader,
): L {
  const given = typeof model === 'object' ? weightsOf('model', model) : undefined;
  return {
    ...lookup,
    model,
    search: { ...lookup.search, weights: fitWeights(given, reader.description, reader.path) },
  };
}

/** Whether a lookup's values are arrays of what the dictionary has collected. */
export function givesCollected(lookup: CheckedLookup, reader: Reader): boolean {
  return reader.info.duplicates === 'collect' && !links(lookup);
}

/** Whether one of a lookup's details is an array, with an item for each part of the key. */
export function isPerPart(lookup: CheckedLookup, detail: Detail): boolean {
  return detail === 'scores' || (detail === 'key' && links(lookup) && lookup.on.length > 1);
}

/** Checks the name of a field, or an array of one or more. */
export function checkFieldNames(label: string, names: unknown): string[] {
  if (!Array.isArray(names)) return [checkName(label, names)];
  if (names.length === 0) throw wrongType(label, 'one or more names', names);
  return Array.from(names, (name, index) => checkName(`${label}[${index}]`, name));
}
