import type { Reader } from '../../dictionary/reader.js';
import type { DictionaryHandle } from '../../dictionary/types.js';
import type { Answers } from '../../lookup/answers.js';
import type { CheckedLookup } from '../../lookup/check.js';
import type { Counts } from '../../lookup/counts.js';
import type { BatchKeys } from '../../lookup/keys.js';
import type { InputOptions } from '../read/input.js';
import type { Tally } from '../read/position.js';

/** A lookup with its dictionary. */
export interface OpenLookup {
  lookup: CheckedLookup;
  reader: Reader;
}

/** A lookup in a form that another thread can open. */
export interface SentLookup {
  lookup: CheckedLookup;
  handle: DictionaryHandle;
}

/** Where enriched records go. */
export interface ByteSink {
  /** The bytes last until it settles. */
  write(bytes: Uint8Array): Promise<void>;
  /** Puts bytes before all that was written. Absent where those have already left. */
  prepend?(bytes: Uint8Array): Promise<void>;
}

/** How to enrich an input. */
export interface EnrichSettings extends InputOptions {
  threads: number;
  escapeFormulas: boolean;
  /** Whether CSV starts with a byte-order mark; by default if its input had one or was not UTF-8. */
  bom: boolean | undefined;
  /** Hears of the rows so far and, where the input's size is known, the share of it. */
  onProgress?(rows: number, share: number | undefined): void;
}

/** What came of enriching some records. */
export interface Totals {
  rows: number;
  /** One for each lookup. */
  counts: Counts[];
  /** The added cells that gained an apostrophe. */
  escaped: number;
}

/** What came of enriching an input. */
export interface EnrichReport extends Totals {
  /** The start of a table, for suggesting a better column. */
  sample?: { columns: string[]; rows: string[][] };
}

/** What an adapter noticed in a chunk. */
export interface ChunkNotes {
  lines: number;
  tally: Tally;
  escaped: number;
  /** In JSON, where a record need not have every field: those of `on` that some record had, and the first record. */
  fields?: { present: string[]; firstRecord: string };
}

/** What became of a chunk. */
export interface EnrichedChunk extends Totals, ChunkNotes {
  output: Uint8Array;
}

/** How many records are looked up at once: enough to hide the memory's latency, and few enough to stay in cache. */
export const BATCH_RECORDS = 256;

/** The usual room for a chunk's output. A writer keeps up to four times that, so wide values do not grow it anew each time. */
export const OUTPUT_BYTES = 4 * 1024 * 1024;

/** Up to `BATCH_RECORDS` records of a chunk. */
export interface RecordBatch {
  count: number;
  /** For each record, the lines of the chunk before it. */
  lines: ArrayLike<number>;
  /** The keys of the lookup with this number, which last until the next call. */
  keys(lookup: number): BatchKeys;
}

/** A format's side of enrichment: where the keys of its records are, and where the answers go. */
export interface ChunkAdapter {
  /** Reads a chunk of whole records. A batch lasts until the next. */
  batches(chunk: Buffer): Iterable<RecordBatch>;
  /** Takes each lookup's answers for the batch. */
  use(answers: Answers[]): void;
  /** Writes one copy of a record of the batch; or throws, and writes nothing. */
  write(record: number, copy: number): void;
  /** About how many bytes `takeOutput` would give. */
  readonly outputSize: number;
  /** What has been written since the last call. It lasts until the next write. */
  takeOutput(): Buffer;
  /** Good once the chunk's last batch is written. */
  notes(): ChunkNotes;
}
