import { openReader } from '../../dictionary/open.js';
import { ByteWriter } from '../../values/byte-writer.js';
import { LineFault } from '../read/faults.js';
import type { ChunkAdapter } from './adapter.js';
import { JsonAdapter } from './json/json-adapter.js';
import { TableAdapter, type TablePlan } from './table/table-adapter.js';
import type { EnrichedChunk, OpenLookup, SentLookup } from './types.js';

/** The usual room for a chunk's output. A writer keeps up to four times that, so wide values do not grow it anew each time. */
const OUTPUT_BYTES = 4 * 1024 * 1024;

/** Large values make a chunk's output any number of times its size. From here on it comes in pieces. */
const PIECE_BYTES = 16 * 1024 * 1024;

/** All that a thread needs to enrich any chunk of one input. Without `table`, that is JSON Lines. */
export interface EnricherPlan {
  lookups: SentLookup[];
  table?: TablePlan;
}

/** Enriches chunks of text, a batch at a time, in the thread that makes it. */
export class ChunkEnricher {
  readonly #lookups: OpenLookup[];
  readonly #adapter: ChunkAdapter;
  readonly #out = new ByteWriter(OUTPUT_BYTES);

  /** `resumes` says that the caller of `run` goes on after a piece. */
  constructor({ lookups, table }: EnricherPlan, resumes: boolean) {
    this.#lookups = lookups.map(({ lookup, handle }) => ({
      lookup,
      reader: openReader(handle, { keys: 'auto', values: 'auto' }),
    }));
    this.#adapter = table ? new TableAdapter(this.#lookups, table, resumes) : new JsonAdapter(this.#lookups, resumes);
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

  close(): void {
    for (const { reader } of this.#lookups) reader.close();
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
