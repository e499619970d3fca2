/** The command that python/lookaside_spark pipes records through to enrich them. Every line is tagged JSON. */
import { openReader } from '../../dictionary/open.js';
import { KeyPacker } from '../../dictionary/packed-keys.js';
import { ROWS_AT_ONCE } from '../../dictionary/results.js';
import { checkFieldNames, checkLookup, fitLookup } from '../../lookup/check.js';
import { ObjectBatch } from '../../lookup/objects.js';
import type { LookupOptions } from '../../lookup/options.js';
import { find } from '../../lookup/search.js';
import { forCode } from '../../remedies.js';
import { stringifyTagged } from '../../values/tagged-json.js';
import { LineWriter, readLines } from './pipes.js';
import { parseJson } from './protocol.js';

/** A column may be of booleans, which count as their text, as in a file. */
class SparkBatch extends ObjectBatch {
  override oddKey(field: unknown, path: string): string {
    return typeof field === 'boolean' ? String(field) : super.oddKey(field, path);
  }
}

/**
 * `json` holds `LookupOptions`, and each line a record, of which only the fields of `on` need be sent. The answer to it
 * has an array for each time that the record comes out, with what is added: the value, then the details of the match.
 */
export function lookup(path: string, json: string): void {
  const options = parseJson(json) as LookupOptions;
  const context = { on: checkFieldNames('on', options.on), as: 'value', respell: false };
  const reader = openReader(path, { keys: 'auto', values: 'auto' });
  const warn = (wording: string) => process.stderr.write(`warning: ${forCode(wording)}\n`);
  const checked = fitLookup(checkLookup('lookup', options, context), reader, warn);
  const packer = new KeyPacker();
  const out = new LineWriter();
  let before = 0;
  const answer = (records: unknown[]): void => {
    const batch = new SparkBatch([checked], records, before);
    if (batch.failure) throw batch.failure.error;
    const keys = batch.gatherers[0].pack(packer);
    const { copies, at } = batch.enriched([{ keys, reader, rows: find(reader, checked.search, keys).rows }]);
    for (let record = 0, place = 0; record < records.length; record++) {
      const added: unknown[][] = [];
      while (place < copies.length && copies.record(place) === record) {
        const enriched = at(place++);
        added.push(checked.names.map((name) => enriched[name]));
      }
      out.line(stringifyTagged(added));
      if (out.full) out.flush();
    }
    out.flush();
    before += records.length;
  };
  const records: unknown[] = [];
  for (const record of readLines(parseJson)) if (records.push(record) === ROWS_AT_ONCE) answer(records.splice(0));
  answer(records);
}
