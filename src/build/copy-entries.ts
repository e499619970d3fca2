import { Listing } from '../dictionary/listing.js';
import { pagesOf } from '../dictionary/pages.js';
import type { Reader } from '../dictionary/reader.js';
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
      const key = [rows.keyStart(i), rows.valueStart(i)];
      row++;
      for (const item of spreads && Array.isArray(value) ? value : [value]) {
        sink.addSpans(rows.bytes, key, item, rows.weight(i), row);
        if (sink.full) await sink.flush();
      }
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
