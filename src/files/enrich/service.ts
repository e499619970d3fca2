import { copyInto, type SharedBytes } from '../../executor/slot.js';
import { asBuffer } from '../read/text/bytes.js';
import { type EnricherPlan, Enrichers } from './enrichers.js';
import type { EnrichedChunk } from './types.js';

/** What each thread of an executor does for the enrichment of one input. */
export class EnrichService {
  readonly #enrichers: Enrichers;

  constructor(plan: EnricherPlan) {
    this.#enrichers = new Enrichers(plan, false);
  }

  /**
   * The output comes back behind the chunk, in its buffer, if it fits. A chunk whose output comes in pieces gets no
   * answer: only the thread that writes them can do it.
   */
  async enrich(chunk: SharedBytes): Promise<(EnrichedChunk & { output: SharedBytes }) | undefined> {
    const { done, value } = (await this.#enrichers.of(chunk)).run(asBuffer(chunk)).next();
    return done ? { ...value, output: copyInto(chunk.buffer, chunk.length, value.output) } : undefined;
  }

  close(): void {
    this.#enrichers.close();
  }
}

export default (plan: EnricherPlan): EnrichService => new EnrichService(plan);
