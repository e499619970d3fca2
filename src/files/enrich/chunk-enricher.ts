import { openReader } from '../../dictionary/open.js';
import { Rows } from '../../dictionary/rows.js';
import { LookasideError } from '../../errors.js';
import { carryErrorClass } from '../../executor/thrown.js';
import { Answers } from '../../lookup/answers.js';
import { Copies } from '../../lookup/copies.js';
import { type Counts, countBatch, noCounts } from '../../lookup/counts.js';
import { find } from '../../lookup/search.js';
import { wordingOf } from '../../remedies.js';
import { LineFault } from '../read/faults.js';
import { note, type Tally } from '../read/position.js';
import { JsonAdapter } from './json/json-adapter.js';
import { TableAdapter, type TablePlan } from './table/table-adapter.js';
import type { ChunkAdapter, EnrichedChunk, OpenLookup, RecordBatch, SentLookup } from './types.js';

carryErrorClass(LineFault);

/** Large values make a chunk's output any number of times its size. From here on it comes in pieces. */
const PIECE_BYTES = 16 * 1024 * 1024;

/** All that a thread needs to enrich any chunk of one input. Without `table`, that is JSON Lines. */
export interface EnricherPlan {
  lookups: SentLookup[];
  table?: TablePlan;
}

/** Enriches chunks of records, a batch at a time, in the thread that makes it. */
export class ChunkEnricher {
  readonly #lookups: OpenLookup[];
  readonly #adapter: ChunkAdapter;
  /** Whether this thread may make another query before a batch's answers have been written. */
  readonly #interleaved: boolean;
  /** How many of a batch's copies are written. */
  #written = 0;

  /** `resumes` says that the caller of `run` goes on after a piece. */
  constructor({ lookups, table }: EnricherPlan, resumes: boolean) {
    this.#lookups = lookups.map(({ lookup, handle }) => ({
      lookup,
      reader: openReader(handle, { keys: 'auto', values: 'auto' }),
    }));
    this.#adapter = table ? new TableAdapter(this.#lookups, table) : new JsonAdapter(this.#lookups);
    this.#interleaved = resumes || lookups.length > 1;
  }

  /**
   * Returns the chunk with its output. If that grows too large, or a value cannot be decoded, it first yields what has
   * been written so far. Each output lasts until the enricher goes on.
   */
  *run(chunk: Buffer): Generator<Buffer, EnrichedChunk> {
    const adapter = this.#adapter;
    const counts = this.#lookups.map(noCounts);
    const tally: Tally = {};
    let rows = 0;
    for (const batch of adapter.batches(chunk)) {
      const answers = counts.map((each, lookup) => this.#answer(batch, lookup, each, tally));
      const copies = new Copies(answers, batch.count);
      adapter.use(answers);
      this.#written = 0;
      try {
        while (!this.#write(copies)) yield adapter.takeOutput();
      } catch (error) {
        if (!(error instanceof LookasideError)) throw error;
        yield adapter.takeOutput();
        throw new LineFault(error.code, wordingOf(error), batch.lines[copies.record(this.#written)]);
      }
      rows += batch.count;
    }
    const notes = adapter.notes();
    return { ...notes, tally: { ...notes.tally, ...tally }, output: adapter.takeOutput(), rows, counts };
  }

  close(): void {
    for (const { reader } of this.#lookups) reader.close();
  }

  #answer(batch: RecordBatch, number: number, counts: Counts, tally: Tally): Answers {
    const { lookup, reader } = this.#lookups[number];
    const keys = batch.keys(number);
    const { rows, asked, respelled } = find(reader, lookup.search, keys);
    const answers = new Answers(lookup, this.#interleaved ? new Rows(rows.detach()) : rows, keys);
    countBatch(counts, answers, asked, batch.count);
    let record = -1;
    for (const key of respelled) {
      if (key < answers.firstKey(record + 1)) continue;
      while (key >= answers.firstKey(record + 1)) record++;
      note(tally, 'respelled', batch.lines[record]);
    }
    return answers;
  }

  /** Writes copies until the output is a full piece, and returns whether it got through them all first. */
  #write(copies: Copies): boolean {
    const adapter = this.#adapter;
    for (; this.#written < copies.length; this.#written++) {
      if (adapter.outputSize >= PIECE_BYTES) return false;
      adapter.write(copies.record(this.#written), copies.copy(this.#written));
    }
    return true;
  }
}
