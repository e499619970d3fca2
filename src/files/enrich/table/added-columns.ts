import type { FieldSummary, Reader } from '../../../dictionary/reader.js';
import { LookasideError } from '../../../errors.js';
import { SAMPLED_VALUES, sampledType } from '../../../lookup/added-types.js';
import { type CheckedLookup, givesCollected } from '../../../lookup/check.js';
import type { ValueColumns } from '../../../lookup/gather.js';
import { hasFields } from '../../../lookup/paths.js';
import { option } from '../../../remedies.js';
import { distinctNames } from '../../read/columns.js';
import { quoted } from '../../read/faults.js';
import type { OpenLookup } from '../types.js';

/** The columns that a lookup's values and its default need. */
export function valueColumns({ lookup, reader }: OpenLookup): ValueColumns {
  const { format } = reader.info;
  // Collected values are arrays, whatever is in them.
  if (givesCollected(lookup, reader)) return { fields: [], whole: true };
  const { fields, onlyFields } = format === 'keyvi' ? sampleLayout(reader) : reader.about;
  const whole = !onlyFields || fields.length === 0;
  const ofDefault = !whole && hasFields(lookup.default) ? Object.keys(lookup.default) : [];
  return { fields: lookup.fields ?? [...new Set([...fields, ...ofDefault])], whole };
}

/** The names of the columns that one lookup adds, in order. */
export function addedNames({ as, names }: CheckedLookup, { whole, fields }: ValueColumns): string[] {
  const details = names.slice(1);
  // A field named `key` or `distance` gives way to the match's own.
  const ofFields = distinctNames([...details, ...fields.map((name) => `${as}_${name}`)]).slice(details.length);
  return [...(whole ? [as] : []), ...ofFields, ...details];
}

/** Refuses an added name that is among the `own` columns of `file`. */
export function checkFree(names: string[], own: readonly string[], file: string): void {
  const taken = new Set(own);
  for (const name of names) {
    if (taken.has(name)) {
      const remedy = `Choose another name with ${option('as')}`;
      throw new LookasideError('BAD_INPUT', `${file} would have two columns named ${quoted(name)}. ${remedy}.`);
    }
    taken.add(name);
  }
}

function sampleLayout(reader: Reader): FieldSummary {
  const type = sampledType(reader);
  return {
    fields: [...type.fields.keys()],
    onlyFields: reader.description.size <= SAMPLED_VALUES && type.isOnly('struct'),
  };
}
