import { ByteWriter } from '../../values/byte-writer.js';
import { LineFault } from '../read/faults.js';
import type { ChunkAdapter } from './adapter.js';
import type { EnrichedChunk } from './types.js';

/** The usual room for a chunk's output. A writer keeps up to four times that, so wide values do not grow it anew each time. */
const OUTPUT_BYTES = 4 * 1024 * 1024;

/** Large values make a chunk's output any number of times its size. From here on it comes in pieces. */
const PIECE_BYTES = 16 * 1024 * 1024;

/** Enriches chunks into text, a batch at a time, in the thread that makes it. */
export class ChunkEnricher {
  readonly #adapter: ChunkAdapter;
  readonly #out = new ByteWriter(OUTPUT_BYTES);

  constructor(adapter: ChunkAdapter) {
    this.#adapter = adapter;
  }

  /** Only reads a chunk's records. */
  batches(chunk: Buffer): ReturnType<ChunkAdapter['batches']> {
    return this.#adapter.batches(chunk);
  }

  /**
   * Returns the chunk with its output. If that grows too large, or a value cannot be decoded, it first yields what has
   * been written so far. Each output lasts until the enricher goes on.
   */
  *run(chunk: Buffer): Generator<Buffer, EnrichedChunk> {
    const { enricher, writer } = this.#adapter;
    const out = this.#out;
    // The last run may have been given up.
    out.clear();
    enricher.takeCounts();
    writer.escaped = 0;
    let rows = 0;
    for (const batch of this.#adapter.batches(chunk)) {
      try {
        if (typeof batch === 'function') for (const _ of batch(out)) yield* this.#flush();
        else for (const records of enricher.run(batch)) yield* this.#write(records);
      } catch (error) {
        if (error instanceof LineFault) yield out.written();
        throw error;
      }
      rows += typeof batch === 'function' ? 1 : batch.count;
    }
    const notes = this.#adapter.notes();
    const { counts, tally } = enricher.takeCounts();
    const { escaped } = writer;
    return { ...notes, tally: { ...notes.tally, ...tally }, output: out.written(), rows, counts, escaped };
  }

  *#flush(): Generator<Buffer> {
    yield this.#out.written();
    this.#out.clear();
  }

  *#write(records: Uint32Array): Generator<Buffer> {
    const out = this.#out;
    for (let first = 0; first < records.length; ) {
      if (out.length >= PIECE_BYTES) yield* this.#flush();
      first += this.#adapter.writer.write(records, first, out, PIECE_BYTES - out.length);
    }
  }
}
