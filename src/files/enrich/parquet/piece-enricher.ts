import { ByteWriter } from '../../../values/byte-writer.js';
import type { LeafWriter } from '../../write/parquet/leaf-writer.js';
import { writePiece } from '../../write/parquet/pieces.js';
import type { EnrichedChunk, OpenLookup, RecordBatch } from '../types.js';
import { AddedLeaves, type AddedPlan } from './added-leaves.js';
import { type OwnLeaves, type OwnPlan, ownLeaves } from './own-leaves.js';

/** A row group ends at one of these, as it has to fit in memory. */
export const MAX_GROUP_ROWS = 256 * 1024;
const MAX_GROUP_BYTES = 32 * 1024 * 1024;

/** Large values, or a high `limit`, make a chunk's output any size. From here on it comes in parts. */
const OUTPUT_BYTES = 32 * 1024 * 1024;

/** The columns of the output. */
export interface ParquetPlan {
  own: OwnPlan;
  /** One for each lookup. */
  added: AddedPlan[];
}

/** Enriches chunks of any format into the pieces that a `ParquetWriter` takes, in the thread that makes it. */
export class PieceEnricher {
  readonly #own: OwnLeaves;
  readonly #added: AddedLeaves;
  readonly #leaves: LeafWriter[];
  readonly #out = new ByteWriter(OUTPUT_BYTES / 8);

  constructor(lookups: OpenLookup[], { own, added }: ParquetPlan, pauses: boolean) {
    this.#own = ownLeaves(lookups, own);
    this.#added = new AddedLeaves(lookups, added, pauses);
    this.#leaves = [...this.#own.shredders, ...this.#added.shredders.flat()].flatMap(({ leaves }) => leaves);
  }

  /** As `ChunkEnricher.batches`. */
  batches(chunk: Buffer): Iterable<RecordBatch> {
    return this.#own.batches(chunk);
  }

  /** As `ChunkEnricher.run`. */
  *run(chunk: Buffer): Generator<Buffer, EnrichedChunk> {
    const { enricher } = this.#added;
    const out = this.#out;
    // The last run may have been given up.
    out.clear();
    enricher.takeCounts();
    for (const leaf of this.#leaves) leaf.clear();
    let [rows, held] = [0, 0];
    for (const batch of this.#own.batches(chunk)) {
      for (const records of enricher.run(batch)) {
        if (held + records.length > MAX_GROUP_ROWS || this.#endPages() >= MAX_GROUP_BYTES) {
          this.#encode(held);
          held = 0;
        }
        if (out.length >= OUTPUT_BYTES) {
          yield out.written();
          out.clear();
        }
        this.#own.add(batch, records);
        this.#added.add(batch, records);
        held += records.length;
      }
      rows += batch.count;
    }
    if (held > 0) this.#encode(held);
    const notes = this.#own.notes();
    const { counts, tally } = enricher.takeCounts();
    return { ...notes, tally: { ...notes.tally, ...tally }, output: out.written(), rows, counts, escaped: 0 };
  }

  /** Lets each leaf end its page, and returns the bytes that they hold. */
  #endPages(): number {
    for (const leaf of this.#leaves) leaf.mayEndPage();
    return this.#leaves.reduce((sum, leaf) => sum + leaf.size, 0);
  }

  #encode(rows: number): void {
    const out = this.#out;
    writePiece(out, () => {
      const { leaves = [], copies } = this.#own.carry?.(out) ?? {};
      return { rows, copies, leaves: [...leaves, ...this.#leaves.map((leaf) => leaf.encode(out, true))] };
    });
  }
}
