import { Listing } from '../dictionary/listing.js';
import { pagesOf } from '../dictionary/pages.js';
import type { Reader } from '../dictionary/reader.js';
import { Tag } from '../values/tags.js';
import type { EntrySink } from './build.js';

/**
 * Adds a reader's entries, numbered on from `lastRow`, and returns the number of the last. If it `spreads`, each item of
 * a collected value is an entry of its own.
 */
export async function copyEntries(reader: Reader, sink: EntrySink, lastRow: number, spreads: boolean): Promise<number> {
  let row = lastRow;
  for (const { rows, count } of pagesOf(reader)) {
    const values = reader.results.values(rows);
    for (let i = 0; i < count; i++) {
      const value = values[i];
      const [keyStart, keyEnd, weight] = [rows.keyStart(i), rows.valueStart(i), rows.weight(i)];
      row++;
      // Keys, and the commonest values, go from bytes to bytes.
      if (rows.tag(i) === Tag.True || (rows.tag(i) === Tag.Text && typeof value === 'string')) {
        sink.addText(rows.bytes, keyStart, keyEnd, value === true ? -1 : keyEnd, rows.valueEnd(i), weight, row);
      } else {
        const key = rows.bytes.subarray(keyStart, keyEnd);
        for (const item of spreads && Array.isArray(value) ? value : [value]) {
          sink.add(key, item, weight, row);
          if (sink.full) await sink.flush();
        }
      }
      if (sink.full) await sink.flush();
    }
  }
  return row;
}

/** `copyEntries` where the keys have several parts, or are to be ranges. */
export async function copyParts(reader: Reader, sink: EntrySink, lastRow: number, spreads: boolean): Promise<number> {
  let row = lastRow;
  if (reader.description.keyParts > 1) sink.expectParts(reader.description.keyParts, row + 1);
  for (const { key, to, value, weight } of new Listing(reader, {})) {
    row++;
    for (const item of spreads && Array.isArray(value) ? value : [value]) {
      sink.add(key, item, weight, row, to);
      if (sink.full) await sink.flush();
    }
  }
  return row;
}
