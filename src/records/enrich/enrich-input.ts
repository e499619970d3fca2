import { MappedDictionary } from '../../dictionary/dictionary.js';
import { option, WrongUsage } from '../../remedies.js';
import { distinctNames, fieldMeant, listNames } from '../columns.js';
import { LINES } from '../csv/dialect.js';
import { looksLikeData } from '../csv/sample.js';
import { quoted } from '../faults.js';
import type { Input, TableInput } from '../input.js';
import { enrichJson } from './json/enrich-json.js';
import { enrichTable, keyColumns } from './table/enrich-table.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from './types.js';

/** Writes the records of `input` to `sink`, in order, each with what the `lookups` find for it. */
export function enrichInput(
  input: Input,
  lookups: OpenLookup[],
  sink: ByteSink,
  settings: EnrichSettings,
): Promise<EnrichReport> {
  const chosen = chooseFields(input, lookups, settings);
  return input.kind === 'table'
    ? enrichTable(input, lookups, sink, settings)
    : enrichJson(input, chosen, sink, settings);
}

/** The `lookups` with each field under the name that it has in the records of `input`. */
export function chooseFields(input: Input, lookups: OpenLookup[], settings: EnrichSettings): OpenLookup[] {
  const { name } = input.position;
  const single = input.kind === 'table' && input.layout.columns.length <= 1;
  if (!single && lookups.some(({ lookup }) => lookup.on.length === 0)) {
    const choices = input.kind === 'table' ? `: ${listNames(input.layout.columns)}` : '';
    throw new WrongUsage(`${option('on')} must say which field of ${name} to look up${choices}`);
  }
  if (input.kind === 'table') warnOfGuesses(input, lookups[0], settings);
  const namesOf = (on: string[]) => {
    if (input.kind !== 'table') return on.map((field) => fieldMeant(input.fields, field));
    const names = distinctNames(input.layout.columns);
    return names.length === 0 ? on : keyColumns(input, on).map((column) => names[column]);
  };
  return lookups.map((open) => ({ ...open, lookup: { ...open.lookup, on: namesOf(open.lookup.on) } }));
}

/** A table of one column shows no sign of whether it has a header, and plain lines may be a table that was missed. */
function warnOfGuesses(
  { layout, position }: TableInput,
  { lookup, reader }: OpenLookup,
  settings: EnrichSettings,
): void {
  const { dialect, rows, header } = layout;
  const { name } = position;
  const [field] = lookup.on;
  if (dialect === LINES && settings.format === undefined && field && rows.length > 0) {
    settings.warn(`${name} has no column ${quoted(field)} and no delimiter, so each line was looked up whole.`);
  }
  const [first] = header?.cells ?? [];
  if (
    !field &&
    first &&
    settings.header === undefined &&
    !looksLikeData(first) &&
    new MappedDictionary(reader).has(first)
  ) {
    const remedy = `If it is data, pass ${option('header', false)}`;
    settings.warn(`${name} starts with ${quoted(first)}, which was taken as its header but is a key. ${remedy}.`);
  }
}
