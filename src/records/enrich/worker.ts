import { Piscina } from 'piscina';
import { asBuffer } from '../text/bytes.js';
import { createEnricher, type Enricher, toFailed } from './enricher.js';
import type { Plan } from './plan.js';

let enricher: Enricher | undefined;

/** The task of the `enrich` command's workers: a chunk in, an `Enriched` or a `Failed` out. */
export default function enrichChunk(chunk: Uint8Array): unknown {
  try {
    enricher ??= createEnricher(Piscina.workerData as Plan);
    const result = enricher.run(asBuffer(chunk));
    // Marked like this, the output's memory is handed over instead of copied.
    return Piscina.move({
      [Piscina.transferableSymbol]: [result.output.buffer],
      [Piscina.valueSymbol]: result,
    } as never);
  } catch (error) {
    return toFailed(error);
  }
}
