import { fieldMeant, namesListed } from '../columns.js';
import { shifted } from '../faults.js';
import type { JsonInput, ParquetInput } from '../input.js';
import { forEachRecord } from '../json/lines.js';
import type { Feed } from './feed.js';
import { RecordReader } from './record-reader.js';

const CHUNK_BYTES = 256 * 1024;

/** Feeds the records of JSON or Parquet to a build. */
export async function feedRecords(feed: Feed, input: JsonInput | ParquetInput): Promise<void> {
  const reader = new RecordReader(feed, input);
  if (input.kind === 'json') {
    for await (const chunk of input.chunks(CHUNK_BYTES)) {
      reader.advance(forEachRecord(chunk, (record, text, line) => reader.add(record, line, text)));
      await feed.endChunk(input);
    }
  } else {
    const { value, to, weight, ranges } = feed.options;
    feed.key ??= input.fields.slice(0, 1);
    const key = namesListed(feed.key, (name) => input.fields.includes(name));
    const ends = [...key.slice(-1), ...(to === undefined ? [] : [to])];
    const only = value && [...key, ...ends, ...value, ...(weight === undefined ? [] : [weight])];
    const taken = [...key, ...ends, weight].map((name) => name && fieldMeant(input.fields, name));
    const fields =
      value?.map((name) => fieldMeant(input.fields, name)) ?? input.fields.filter((name) => !taken.includes(name));
    if (value?.length !== 1) feed.fields = fields;
    // Only as text is a day told from its first instant.
    for await (const { rows, done } of input.batches({ only, timesAsText: ranges ? ends : [] })) {
      for (const [line, row] of rows.entries()) {
        try {
          reader.add(row, line);
        } catch (error) {
          throw shifted(error, line);
        }
      }
      reader.advance(rows.length);
      await feed.endChunk(input, done);
    }
  }
  reader.finish();
}
