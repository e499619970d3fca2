import type { BatchEnricher } from './batch-enricher.js';
import type { RowWriter } from './row-writer.js';
import type { ChunkNotes, RecordBatch } from './types.js';

/** A text format's side of enrichment: where the keys of its records are, and how a row is laid out. */
export interface ChunkAdapter {
  readonly enricher: BatchEnricher;
  /** Writes the records of the batch in hand with the enricher's columns. */
  readonly writer: RowWriter;
  /** Reads a chunk of whole records. A batch lasts until the next. */
  batches(chunk: Buffer): Iterable<RecordBatch>;
  /** Good once the chunk's last batch has been read. */
  notes(): ChunkNotes;
}
