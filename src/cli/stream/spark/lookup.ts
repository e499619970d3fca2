/** The command that python/lookaside_spark pipes records through to enrich them. */
import { openReader } from '../../../dictionary/open.js';
import type { Reader } from '../../../dictionary/reader.js';
import { ROWS_AT_ONCE } from '../../../dictionary/results.js';
import { learn } from '../../../link/learn.js';
import { KeySample } from '../../../link/sample.js';
import { type CheckedLookup, checkFieldNames, checkLookup, fitLookup } from '../../../lookup/check.js';
import { ObjectBatch } from '../../../lookup/objects.js';
import type { LookupOptions } from '../../../lookup/options.js';
import type { Fields } from '../../../lookup/paths.js';
import { find } from '../../../lookup/search.js';
import { gatherTyped, TypedKey } from '../../../lookup/typed-keys.js';
import { forCode } from '../../../remedies.js';
import { stringifyTagged } from '../../../values/tagged-json.js';
import { LineWriter, readLines } from '../pipes.js';
import { parseJson } from '../protocol.js';
import { asStruct, typedField } from './spark-json.js';

/** Who reads the answers: Python, or Spark's `from_json`, into columns that may be arrays. */
type Form = 'tagged' | 'columns' | 'array-columns';

/** A column may be of booleans, which count as their text, as in a file. Its typed keys are spelled afterwards. */
class SparkBatch extends ObjectBatch {
  override oddKey(field: unknown, path: string): string {
    return typeof field === 'boolean' || field instanceof TypedKey ? String(field) : super.oddKey(field, path);
  }

  override fieldAt(record: Fields, path: string): unknown {
    return typedField(super.fieldAt(record, path));
  }
}

/** Checks `LookupOptions`, given as tagged JSON. */
export function parseLookup(json: string): CheckedLookup {
  const options = parseJson(json) as LookupOptions;
  return checkLookup('lookup', options, { on: checkFieldNames('on', options.on), as: 'value', respell: false });
}

function gather(lookup: CheckedLookup, reader: Reader, records: unknown[], before: number) {
  const batch = new SparkBatch([lookup], records, before);
  if (batch.failure) throw batch.failure.error;
  const { keys } = gatherTyped(lookup, reader, batch, (gatherer) => {
    for (const record of records) gatherer.add(record as Fields);
  });
  return { batch, keys };
}

/** Prints the model that a lookup learns from a sample of records, which come as for `lookup`. */
export function learnModel(path: string, json: string): void {
  const reader = openReader(path, { keys: 'auto', values: 'auto' });
  const checked = fitLookup(parseLookup(json), reader, () => undefined);
  const sample = new KeySample();
  sample.add(gather(checked, reader, [...readLines(parseJson)], 0).keys);
  const out = new LineWriter();
  out.line(JSON.stringify(learn(reader, sample)));
  out.flush();
}

/**
 * Each line is a record as tagged JSON, of which only the fields of `on` need be sent. The answer to it is an array,
 * with an item for each time that the record comes out: the value, then the details of the match.
 */
export function lookup(path: string, json: string, form: Form): void {
  const reader = openReader(path, { keys: 'auto', values: 'auto' });
  const warn = (wording: string) => process.stderr.write(`warning: ${forCode(wording)}\n`);
  const checked = fitLookup(parseLookup(json), reader, warn);
  const out = new LineWriter();
  let records: unknown[] = [];
  let before = 0;
  const answer = (): void => {
    if (records.length === 0) return;
    const { batch, keys } = gather(checked, reader, records, before);
    const { records: sources, at } = batch.enriched([{ keys, reader, rows: find(reader, checked.search, keys).rows }]);
    for (let record = 0, place = 0; record < records.length; record++) {
      // A null array gets the default, which no column of arrays can hold.
      const misfits = form === 'array-columns' && !keys.lists?.has(record);
      let items = '';
      while (sources[place] === record) {
        const enriched = at(place++);
        const added = misfits ? [] : checked.names.map((name) => enriched[name]);
        items += (items && ',') + (form === 'tagged' ? stringifyTagged(added) : asStruct(added));
      }
      out.line(`[${items}]`);
      if (out.full) out.flush();
    }
    out.flush();
    before += records.length;
    records = [];
  };
  // The caller may be waiting for these answers before it sends more.
  for (const record of readLines(parseJson, answer)) if (records.push(record) === ROWS_AT_ONCE) answer();
  answer();
}
