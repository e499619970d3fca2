import { SpannedObject } from '../../values/spanned-object.js';
import { fieldMeant, namesListed } from '../read/columns.js';
import { shifted } from '../read/faults.js';
import type { JsonInput, ParquetInput } from '../read/input.js';
import { forEachRecord } from '../read/json/lines.js';
import type { RowBatch, RowScan } from '../read/parquet/row-scan.js';
import type { Feed } from './feed.js';
import { RecordReader, type SplitRecord } from './record-reader.js';
import { isTidy } from './tidy-keys.js';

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
    feed.parts = key.length;
    if (value?.length !== 1) feed.fields = fields;
    // Only as text is a day told from its first instant.
    await feedRows(feed, input, reader, input.scan({ only, timesAsText: ranges ? ends : [] }));
  }
  reader.finish();
}

async function feedRows(feed: Feed, input: ParquetInput, reader: RecordReader, scan: RowScan): Promise<void> {
  let parts: SplitRecord | undefined;
  const span = new Int32Array(2);
  const add = ({ count, load }: RowBatch) => {
    let line = 0;
    try {
      for (; line < count; line++) {
        load(line);
        const key = parts?.key;
        if (key?.source && isTidy(key.source.bytes, key.start, key.end, key.source.isAscii(key.start, key.end))) {
          span[0] = key.start;
          span[1] = key.end;
          feed.addSpans(key.source.bytes, span, parts?.value, 0, input.position.line + line);
          continue;
        }
        reader.add((parts?.record ?? new SpannedObject(scan.model)).get(), line, '', parts?.value);
        parts ??= reader.split(scan.model);
      }
    } catch (error) {
      throw shifted(error, line);
    }
  };
  for await (const batch of scan.batches) {
    add(batch);
    reader.advance(batch.count);
    await feed.endChunk(input, batch.done);
  }
}
