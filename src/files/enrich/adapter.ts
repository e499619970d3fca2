import type { ByteWriter } from '../../values/byte-writer.js';
import type { BatchEnricher } from './batch-enricher.js';
import type { RowWriter } from './row-writer.js';
import type { ChunkNotes, RecordBatch } from './types.js';

/** Enriches a record that is too long for a batch. It yields wherever `out` is to be passed on and emptied. */
export type SlicedRecord = (out: ByteWriter) => Iterable<void>;

/** A text format's side of enrichment: where the keys of its records are, and how a row is laid out. */
export interface ChunkAdapter {
  readonly enricher: BatchEnricher;
  /** Writes the records of the batch in hand with the enricher's columns. */
  readonly writer: RowWriter;
  /** Reads a chunk of whole records. A batch lasts until the next. */
  batches(chunk: Buffer): Iterable<RecordBatch | SlicedRecord>;
  /** Good once the chunk's last batch has been read. */
  notes(): ChunkNotes;
}
