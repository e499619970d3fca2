import type { JsonInput } from '../read/input.js';
import { forEachRecord } from '../read/json/lines.js';
import type { Feed } from './feed.js';
import { RecordReader } from './record-reader.js';

const CHUNK_BYTES = 256 * 1024;

/** Feeds the records of JSON to a build. */
export async function feedRecords(feed: Feed, input: JsonInput): Promise<void> {
  const reader = new RecordReader(feed, input);
  for await (const chunk of input.chunks(CHUNK_BYTES)) {
    reader.advance(forEachRecord(chunk, (record, text, line) => reader.add(record, line, text)));
    await feed.endChunk(input);
  }
  reader.finish();
}
