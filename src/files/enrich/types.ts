import type { Reader } from '../../dictionary/reader.js';
import type { DictionaryHandle } from '../../dictionary/types.js';
import type { CheckedLookup } from '../../lookup/check.js';
import type { Counts } from '../../lookup/counts.js';
import type { BatchKeys } from '../../lookup/keys.js';
import type { InputOptions } from '../read/input.js';
import type { Position, Tally } from '../read/position.js';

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

/** Gives the batches of a chunk's records. Anything else stands for a record that is too long for one. */
export type BatchReader = (chunk: Buffer) => Promise<Iterable<RecordBatch | ((...rest: never[]) => unknown)>>;

/** What a run of chunks needs of a `Learner`. */
export interface Learning {
  readonly surveys: boolean;
  readonly isPending: boolean;
  survey(chunks: AsyncIterable<Buffer>, position: Position, read: BatchReader): Promise<void>;
  peek(chunks: AsyncIterable<Buffer>, read: BatchReader): Promise<AsyncIterable<Buffer>>;
  learn(signal: AbortSignal | undefined): Promise<void>;
  withModels(lookups: OpenLookup[]): OpenLookup[];
}

/** How to enrich an input. */
export interface EnrichSettings extends InputOptions {
  threads: number;
  escapeFormulas: boolean;
  /** Whether CSV starts with a byte-order mark; by default if its input had one or was not UTF-8. */
  bom: boolean | undefined;
  /** Present where a lookup has a model to learn. */
  learner?: Learning;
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
  /** In JSON, where a record need not have every field: those of `on` that no record had, and then the first one's. */
  fields?: { unseen: string[]; first: string[] };
}

/** What became of a chunk. */
export interface EnrichedChunk extends Totals, ChunkNotes {
  output: Uint8Array;
}

/** Up to `BATCH_ROWS` records of a chunk. */
export interface RecordBatch {
  count: number;
  /** For each record, the lines of the chunk before it. */
  lines: ArrayLike<number>;
  /** The keys of the lookup with this number, which last as long as the batch. */
  keys(lookup: number): BatchKeys;
}
