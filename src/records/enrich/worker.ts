import { workerData } from 'node:worker_threads';
import { asBuffer } from '../text/bytes.js';
import { createEnricher, type Enricher, toFailed } from './enricher.js';
import type { Enriched, Failed, Plan } from './plan.js';
import { copyInto } from './slot.js';

let enricher: Enricher | undefined;

/** The task of the `enrich` command's workers. The output comes back in the chunk's own memory, if it fits. */
export default function enrichChunk(chunk: Uint8Array<SharedArrayBuffer>): Enriched | Failed {
  try {
    enricher ??= createEnricher(workerData as Plan);
    const result = enricher.run(asBuffer(chunk));
    return { ...result, output: copyInto(chunk.buffer, result.output) };
  } catch (error) {
    return toFailed(error);
  }
}
