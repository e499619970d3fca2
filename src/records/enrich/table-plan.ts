import { MappedDictionary } from '../../dictionary/dictionary.js';
import type { FieldSummary, Reader } from '../../dictionary/reader.js';
import { LookasideError } from '../../errors.js';
import { distinctNames, findColumn } from '../columns.js';
import { LINES } from '../csv/dialect.js';
import { quoted } from '../faults.js';
import type { TableInput } from '../input.js';
import { hasFields } from '../json/fields.js';
import { detailNames, type Step, type TableStep } from './plan.js';

/** How many values are looked at to find the fields of a file that does not list them, and how many fields may be. */
const SAMPLED_VALUES = 10_000;
const MAX_FIELDS = 1024;

/** Fits a lookup to a table: finds its column, and the columns that its dictionary's values need. */
export function tableStep(step: Step, reader: Reader, { layout, position }: TableInput): TableStep {
  const column = layout.dialect === LINES ? 0 : findColumn(layout.columns, step.on, position.name);
  const { format, duplicates } = reader.info;
  // Collected values are arrays, whatever is in them.
  if (duplicates === 'collect') return { ...step, column, fields: [], whole: true };
  const { fields, onlyFields } = format === 'keyvi' ? sampleLayout(reader) : reader.about;
  return { ...step, column, fields, whole: !onlyFields || fields.length === 0 };
}

/** The names of the columns that the steps add, in order. One that the table already has is refused. */
export function addedColumns(steps: TableStep[], { layout, position }: TableInput): string[] {
  const names = steps.flatMap((step) => {
    const details = detailNames(step);
    // A field named `key` or `distance` gives way to the match's own.
    const fields = distinctNames([...details, ...step.fields.map((name) => `${step.as}_${name}`)]).slice(
      details.length,
    );
    return [...(step.whole ? [step.as] : []), ...fields, ...details];
  });
  const taken = new Set(layout.header?.cells);
  for (const name of names) {
    if (taken.has(name)) {
      const message = `${position.name} would have two columns named ${quoted(name)}. Choose another name with --as.`;
      throw new LookasideError('BAD_INPUT', message);
    }
    taken.add(name);
  }
  return names;
}

function sampleLayout(reader: Reader): FieldSummary {
  const fields = new Set<string>();
  let onlyFields = reader.description.size <= SAMPLED_VALUES;
  let count = 0;
  for (const { value } of new MappedDictionary(reader).entries()) {
    if (hasFields(value)) for (const name of Object.keys(value)) fields.add(name);
    else onlyFields = false;
    if (fields.size > MAX_FIELDS) return { fields: [], onlyFields: false };
    if (++count === SAMPLED_VALUES) break;
  }
  return { fields: [...fields], onlyFields };
}
