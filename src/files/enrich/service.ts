import { copyInto, type SharedBytes } from '../../executor/slot.js';
import { asBuffer } from '../read/text/bytes.js';
import { ChunkEnricher, type EnricherPlan } from './chunk-enricher.js';
import type { EnrichedChunk } from './types.js';

/** What each thread of an executor does for the enrichment of one input. */
export class EnrichService {
  readonly #enricher: ChunkEnricher;

  constructor(plan: EnricherPlan) {
    this.#enricher = new ChunkEnricher(plan, false);
  }

  /**
   * The output comes back behind the chunk, in its buffer, if it fits. A chunk whose output comes in pieces gets no
   * answer: only the thread that writes them can do it.
   */
  enrich(chunk: SharedBytes): (EnrichedChunk & { output: SharedBytes }) | undefined {
    const { done, value } = this.#enricher.run(asBuffer(chunk)).next();
    return done ? { ...value, output: copyInto(chunk.buffer, chunk.length, value.output) } : undefined;
  }

  close(): void {
    this.#enricher.close();
  }
}

export default (plan: EnricherPlan): EnrichService => new EnrichService(plan);
