import { checkName, optionsChecker, show, wrongType } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { type CheckedLookup, checkFieldNames, checkLookup, conflictAmong } from '../lookup/check.js';
import { LOOKUP_OPTIONS } from '../lookup/options.js';
import type { Lookup } from './enriched.js';

/** A checked lookup in one of a pool's dictionaries. */
export interface PoolLookup extends CheckedLookup {
  dictionary: string;
}

const checkNames = optionsChecker<Lookup>('A lookup', { ...LOOKUP_OPTIONS, dictionary: true });

/** Checks the lookups of `enrich`, each alone and against each other. */
export function checkLookups(given: readonly Lookup[]): PoolLookup[] {
  if (!Array.isArray(given)) throw wrongType('lookups', 'an array', given);
  const lookups = Array.from(given, (lookup: Lookup, index) => {
    const label = `lookups[${index}]`;
    const dictionary = checkName(`${label}.dictionary`, checkNames(lookup, label).dictionary);
    const on = checkFieldNames(`${label}.on`, lookup.on);
    return { ...checkLookup(label, lookup, { on, as: dictionary, respell: false }), dictionary };
  });
  const conflict = conflictAmong(lookups) ?? chainAmong(lookups);
  if (conflict !== undefined) throw new LookasideError('BAD_INPUT', conflict);
  return lookups;
}

/** No record may have a field that is added, so a lookup on one could only miss. */
function chainAmong(lookups: CheckedLookup[]): string | undefined {
  for (const [index, { on }] of lookups.entries()) {
    const field = on.find((name) => lookups.slice(0, index).some(({ names }) => names.includes(name)));
    if (field === undefined) continue;
    const remedy = 'Lookups see only the fields of the input: pass the result of one enrich to another.';
    return `A lookup is on ${show(field)}, which an earlier one adds. ${remedy}`;
  }
  return undefined;
}
