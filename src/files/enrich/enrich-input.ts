import { MappedDictionary } from '../../dictionary/dictionary.js';
import { option, WrongUsage } from '../../remedies.js';
import { distinctNames, fieldMeant, isColumnNumber, listNames } from '../read/columns.js';
import { LINES } from '../read/csv/dialect.js';
import { mayBeData } from '../read/csv/layout.js';
import { quoted } from '../read/faults.js';
import type { Input, TableInput } from '../read/input.js';
import { placeNotation } from '../read/notation.js';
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
    ? enrichTable(input, withNotations(input, lookups, settings), sink, settings)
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
  if (input.kind === 'table') warnOfGuesses(input, lookups, settings);
  const namesOf = (on: string[]) => {
    if (input.kind !== 'table') return on.map((field) => fieldMeant(input.fields, field));
    const names = distinctNames(input.layout.columns);
    return names.length === 0 ? on : keyColumns(input, on).map((column) => names[column]);
  };
  return withNotations(input, lookups, settings).map((open) => ({
    ...open,
    lookup: { ...open.lookup, on: namesOf(open.lookup.on) },
  }));
}

/** The `lookups`, each with the way that `input` writes its points. */
function withNotations(input: Input, lookups: OpenLookup[], settings: EnrichSettings): OpenLookup[] {
  return lookups.map(({ lookup, reader }) => {
    const columns = input.kind === 'table' && input.layout.columns.length > 0 ? keyColumns(input, lookup.on) : [];
    const notation = placeNotation(reader.description.ranges, settings, input, columns.slice(-1));
    return { lookup: { ...lookup, notation }, reader };
  });
}

/** Plain lines may be a table that was missed, and a header that the dictionary has as a key is likely to be data. */
function warnOfGuesses(input: TableInput, lookups: OpenLookup[], settings: EnrichSettings): void {
  const { dialect, rows, header } = input.layout;
  const { name } = input.position;
  const { wanted = [] } = settings;
  const [field] = lookups[0].lookup.on;
  if (dialect === LINES && settings.format === undefined && field && rows.length > 0) {
    settings.warn(`${name} has no column ${quoted(field)} and no delimiter, so each line was looked up whole.`);
  }
  // A column's name vouches for the header, and one that may be data has had its warning.
  if (!header || settings.header !== undefined || !wanted.every(isColumnNumber) || mayBeData(header, rows, wanted))
    return;
  for (const { lookup, reader } of lookups) {
    const key = keyColumns(input, lookup.on).map((column) => header.cells[column]);
    if (key.includes('') || !new MappedDictionary(reader).has(key)) continue;
    const remedy = `If it is data, pass ${option('header', false)}`;
    settings.warn(`${name} starts with ${listNames(key)}, which was taken as its header but is a key. ${remedy}.`);
    return;
  }
}
