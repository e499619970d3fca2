import { mapChunks } from '../../executor/chunks.js';
import { Executor } from '../../executor/executor.js';
import type { SharedBytes } from '../../executor/slot.js';
import { addCounts, noCounts } from '../../lookup/counts.js';
import { MODES } from '../../lookup/modes.js';
import type { Input } from '../read/input.js';
import { asBuffer } from '../read/text/bytes.js';
import { type EnricherPlan, Enrichers } from './enrichers.js';
import { EnrichService } from './service.js';
import type { EnrichedChunk, EnrichSettings, OpenLookup, Totals } from './types.js';

/** An input of this many chunks takes longer than workers take to start. */
const MANY_CHUNKS = 32;
/** The size of the chunks where only their keys are read, for a sample. */
const SURVEYED_CHUNK_BYTES = 256 * 1024;

/** An input as chunks of whole records, and what is to become of their output. */
export interface ChunkedInput extends Pick<Input, 'kind' | 'source' | 'position'> {
  /** What it is written as, unless that is JSON Lines. */
  output?: Omit<EnricherPlan, 'lookups'>;
  chunks(size: number): AsyncIterable<Buffer>;
  /** `chunk` comes with the last piece of its output. The bytes last until this settles. */
  write(bytes: Uint8Array, chunk?: EnrichedChunk): Promise<void>;
}

/** The size of a chunk of text for the slowest of some lookups. */
export function chunkBytesFor(lookups: OpenLookup[]): number {
  return Math.min(...lookups.map(({ lookup }) => MODES[lookup.search.match].chunkBytes));
}

function planOf({ output }: ChunkedInput, lookups: OpenLookup[]): EnricherPlan {
  return { lookups: lookups.map(({ lookup, reader }) => ({ lookup, handle: reader.handle })), ...output };
}

/** Enriches the chunks on as many threads as pay, has each one's output written in its turn, and adds them up. */
export async function runChunks(input: ChunkedInput, lookups: OpenLookup[], settings: EnrichSettings): Promise<Totals> {
  const { source, position } = input;
  const { threads, signal, learner } = settings;
  const chunkBytes = chunkBytesFor(lookups);
  const totals: Totals = { rows: 0, counts: lookups.map(noCounts), escaped: 0 };
  let chunks = input.chunks(learner?.surveys ? SURVEYED_CHUNK_BYTES : chunkBytes);
  if (learner?.isPending) {
    const readers = new Enrichers(planOf(input, lookups), false);
    const read = async (chunk: Buffer) => (await readers.of(chunk)).batches(chunk);
    try {
      if (learner.surveys) return await learner.survey(chunks, position, read).then(() => totals);
      chunks = await learner.peek(chunks, read);
    } finally {
      readers.close();
    }
    await learner.learn(signal);
  }
  const plan = planOf(input, learner?.withModels(lookups) ?? lookups);
  const module = new URL('./service.js', import.meta.url).href;
  const callerService = () => new EnrichService(plan);
  const executor = new Executor<EnrichService>({ module, plan, threads, callerService });
  // While outputs are too large to come whole, a first try would only be thrown away.
  let lastCameInPieces = false;
  const enrich = async (chunk: SharedBytes, owner: object) => {
    const whole = lastCameInPieces ? undefined : (await executor.run('enrich', chunk, { kind: 'batch', owner })).value;
    return { whole, output: whole?.output };
  };
  let ownEnrichers: Enrichers | undefined;
  /** Enriches a chunk on this thread, and writes all of its output but the last piece. */
  const enrichInPieces = async (chunk: SharedBytes): Promise<EnrichedChunk> => {
    ownEnrichers ??= new Enrichers(plan, true);
    const pieces = (await ownEnrichers.of(chunk)).run(asBuffer(chunk));
    for (let piece = pieces.next(); ; piece = pieces.next()) {
      if (piece.done) return piece.value;
      lastCameInPieces = true;
      await input.write(piece.value);
      signal?.throwIfAborted();
    }
  };
  try {
    if ((source.size ?? 0) > MANY_CHUNKS * chunkBytes) executor.start();
    for await (const { chunk, result } of mapChunks(executor, chunks, enrich, signal)) {
      lastCameInPieces = false;
      const enriched = result.whole ?? (await enrichInPieces(chunk));
      await input.write(enriched.output, enriched);
      position.advance(enriched.lines, enriched.tally);
      totals.rows += enriched.rows;
      totals.escaped += enriched.escaped;
      for (const [lookup, counts] of enriched.counts.entries()) addCounts(totals.counts[lookup], counts);
      const share = source.size && input.kind !== 'parquet' ? source.progress() / source.size : undefined;
      settings.onProgress?.(totals.rows, share);
    }
    return totals;
  } finally {
    ownEnrichers?.close();
    await executor.close();
  }
}
