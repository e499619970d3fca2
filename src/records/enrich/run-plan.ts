import type { Input, InputOptions } from '../input.js';
import { Crew } from './crew.js';
import { newScore } from './lookup.js';
import type { Enriched, Plan, Score } from './plan.js';

/** How many missed keys are kept, for working out why they missed. */
const KEPT_MISSES = 200;

/** Where enriched records go. */
export interface Output {
  write(bytes: Uint8Array): Promise<void>;
  /** Puts bytes before all that was written. Absent where those have already left. */
  prepend?(bytes: Uint8Array): Promise<void>;
}

/** How to enrich a file. */
export interface EnrichOptions extends InputOptions {
  threads: number;
  trim?: boolean;
  ragged?: boolean;
  escapeFormulas: boolean;
  /** Whether CSV starts with a byte-order mark; by default if its input had one or was not UTF-8. */
  bom?: boolean;
  /** Hears of the rows so far and, where the file's size is known, the share of it. */
  onProgress(rows: number, share: number | undefined): void;
}

/** What became of a file. */
export interface Outcome {
  rows: number;
  /** One for each request. */
  scores: Score[];
  /** The added cells that gained an apostrophe. */
  escaped: number;
  /** The start of a table, for suggesting a better column. */
  sample?: { columns: string[]; rows: string[][] };
}

/** Runs `plan` over the input's `chunks`, has each result written in its turn, and adds the results up. */
export async function runPlan(
  plan: Plan,
  { source, position, kind }: Input,
  chunks: (size: number) => AsyncIterable<Buffer>,
  write: (result: Enriched) => Promise<void>,
  options: EnrichOptions,
): Promise<Outcome> {
  const outcome: Outcome = { rows: 0, scores: plan.steps.map(newScore), escaped: 0 };
  const crew = new Crew(plan, options.threads, source.size ?? 0);
  const take = async (result: Enriched) => {
    options.signal?.throwIfAborted();
    await write(result);
    position.advance(result.lines, result.tally);
    outcome.rows += result.rows;
    outcome.escaped += result.escaped;
    for (const [step, score] of result.scores.entries()) {
      const total = outcome.scores[step];
      total.matched += score.matched;
      total.present += score.present;
      total.asked += score.asked;
      if (total.misses.length < KEPT_MISSES) total.misses.push(...score.misses);
    }
    options.onProgress(outcome.rows, source.size && kind !== 'parquet' ? source.progress() / source.size : undefined);
  };
  await crew.run(chunks(crew.chunkBytes), take, source.close);
  return outcome;
}
