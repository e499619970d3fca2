import { openReader } from '../../dictionary/open.js';
import { SLICE_MARK } from '../read/text/bytes.js';
import { ChunkEnricher } from './chunk-enricher.js';
import { JsonAdapter } from './json/json-adapter.js';
import type { ParquetPlan } from './parquet/piece-enricher.js';
import { TableAdapter, type TablePlan } from './table/table-adapter.js';
import type { OpenLookup, SentLookup } from './types.js';

/** All that a thread needs to enrich any chunk of one input. With neither `table` nor `parquet`, it writes JSON Lines. */
export interface EnricherPlan {
  lookups: SentLookup[];
  table?: TablePlan;
  parquet?: ParquetPlan;
}

type Enricher = Pick<ChunkEnricher, 'batches' | 'run'>;

/** One thread's enrichers. Files of JSON and of Parquet may follow each other. Parquet's code loads on demand. */
export class Enrichers {
  readonly #plan: EnricherPlan;
  readonly #resumes: boolean;
  readonly #lookups: OpenLookup[];
  #ofText: Enricher | undefined;
  #ofParquet: Enricher | undefined;

  /** `resumes` says that the caller of `run` goes on after a piece. */
  constructor(plan: EnricherPlan, resumes: boolean) {
    this.#plan = plan;
    this.#resumes = resumes;
    this.#lookups = plan.lookups.map(({ lookup, handle }) => ({
      lookup,
      reader: openReader(handle, { keys: 'auto', values: 'auto' }),
    }));
  }

  /** The one that takes `chunk`. */
  async of(chunk: Uint8Array): Promise<Enricher> {
    const [lookups, resumes, { table, parquet }] = [this.#lookups, this.#resumes, this.#plan];
    if (parquet) {
      this.#ofParquet ??= new (await import('./parquet/piece-enricher.js')).PieceEnricher(lookups, parquet, resumes);
    } else if (!table && chunk[0] === SLICE_MARK) {
      this.#ofParquet ??= new ChunkEnricher(
        new (await import('./parquet/to-json.js')).ParquetJsonAdapter(lookups, resumes),
      );
    } else {
      this.#ofText ??= new ChunkEnricher(
        table ? new TableAdapter(lookups, table, resumes) : new JsonAdapter(lookups, resumes),
      );
      return this.#ofText;
    }
    return this.#ofParquet;
  }

  close(): void {
    for (const { reader } of this.#lookups) reader.close();
  }
}
