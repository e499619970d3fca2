import { checkChoice, checkName, checkObject, show, wrongType } from '../arguments.js';
import { checkEdits, type MatchMode } from '../dictionary/reader.js';
import { LookasideError } from '../errors.js';
import type { Lookup } from './types.js';

/** A `Lookup` that has been checked, with its defaults filled in. */
export interface CheckedLookup {
  dictionary: string;
  on: string;
  match: MatchMode;
  maxEdits: number;
  /** The fields that it adds: for the value, then perhaps for the key and the distance. */
  fields: string[];
}

const SUFFIXES = { exact: [''], prefix: ['', '_key'], fuzzy: ['', '_key', '_distance'] };

/** Checks the lookups of `enrich`, each alone and against each other. */
export function checkLookups(lookups: readonly Lookup[]): CheckedLookup[] {
  if (!Array.isArray(lookups)) throw wrongType('lookups', 'an array', lookups);
  const checked = Array.from(lookups, (lookup, index) => checkLookup(`lookups[${index}]`, lookup));
  const added = new Set<string>();
  for (const { on, fields } of checked) {
    if (added.has(on)) {
      const remedy = 'Lookups see only the fields of the input: pass the result of one enrich to another.';
      throw new LookasideError('BAD_INPUT', `A lookup is on ${show(on)}, which an earlier one adds. ${remedy}`);
    }
    for (const field of fields) {
      if (added.has(field)) {
        throw new LookasideError('BAD_INPUT', `Two lookups add the field ${show(field)}. Give each its own \`as\`.`);
      }
      added.add(field);
    }
  }
  return checked;
}

function checkLookup(label: string, lookup: Lookup): CheckedLookup {
  const { dictionary, on, as = dictionary, match = 'exact', maxEdits = 'auto' } = checkObject(label, lookup);
  checkName(`${label}.dictionary`, dictionary);
  checkName(`${label}.on`, on);
  checkName(`${label}.as`, as);
  checkChoice(`${label}.match`, match, ['exact', 'fuzzy', 'prefix']);
  return { dictionary, on, match, maxEdits: checkEdits(maxEdits), fields: SUFFIXES[match].map((end) => as + end) };
}
