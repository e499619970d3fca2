import { option, WrongUsage } from '../../remedies.js';
import { fieldMeant, listNames } from '../columns.js';
import { LINES } from '../csv/dialect.js';
import { quoted } from '../faults.js';
import type { Input } from '../input.js';
import { enrichJson } from './json/enrich-json.js';
import { enrichTable } from './table/enrich-table.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from './types.js';

/** Writes the records of `input` to `sink`, in order, each with what the `lookups` find for it. */
export function enrichInput(
  input: Input,
  lookups: OpenLookup[],
  sink: ByteSink,
  settings: EnrichSettings,
): Promise<EnrichReport> {
  const { name } = input.position;
  const single = input.kind === 'table' && input.layout.columns.length <= 1;
  if (!single && lookups.some(({ lookup }) => lookup.on.length === 0)) {
    const choices = input.kind === 'table' ? `: ${listNames(input.layout.columns)}` : '';
    throw new WrongUsage(`${option('on')} must say which field of ${name} to look up${choices}`);
  }
  if (input.kind !== 'table') {
    const named = lookups.map(({ lookup, reader }) => {
      return { reader, lookup: { ...lookup, on: lookup.on.map((name) => fieldMeant(input.fields, name)) } };
    });
    return enrichJson(input, named, sink, settings);
  }
  const { dialect, rows } = input.layout;
  const [field] = lookups[0].lookup.on;
  if (dialect === LINES && settings.format === undefined && field && rows.length > 0) {
    settings.warn(`${name} has no column ${quoted(field)} and no delimiter, so each line was looked up whole.`);
  }
  return enrichTable(input, lookups, sink, settings);
}
