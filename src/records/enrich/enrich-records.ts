import { LookasideError } from '../../errors.js';
import { listNames } from '../columns.js';
import { quoted } from '../faults.js';
import type { JsonInput, ParquetInput } from '../input.js';
import { pathsOf } from '../json/fields.js';
import { parseRecord } from '../json/parse.js';
import { plainJson } from '../json/stringify.js';
import { afterLastLine, asBuffer } from '../text/bytes.js';
import { chunksOf } from '../text/chunks.js';
import { detailNames, type Enriched, type Step } from './plan.js';
import { type EnrichOptions, type Outcome, type Output, runPlan } from './run-plan.js';

/** Enriches JSON or Parquet into JSON Lines. */
export async function enrichRecords(
  input: JsonInput | ParquetInput,
  steps: Step[],
  output: Output,
  options: EnrichOptions,
): Promise<Outcome> {
  let first: string | undefined;
  let held: Buffer | undefined;
  const take = async (result: Enriched) => {
    const bytes = asBuffer(result.output);
    if (first === undefined && bytes.length > 0) {
      first = bytes.toString('utf8', 0, bytes.indexOf('\n'));
      // A small file with a misspelt --on should give the error alone. A live pipe must not be kept waiting.
      const live = input.source.size === undefined && !input.source.bytes.ended;
      held = !live && result.scores.some((score) => score.present === 0) ? Buffer.from(bytes) : undefined;
      if (held) return;
    }
    await output.write(held ? Buffer.concat([held, bytes]) : bytes);
    held = undefined;
  };
  const chunks = (size: number) =>
    input.kind === 'json' ? input.chunks(size) : chunksOf(asLines(input), afterLastLine, size);
  const outcome = await runPlan({ kind: 'json', steps, trim: options.trim ?? true }, input, chunks, take, options);
  // Any record may lack the field, so only now is it sure to be a misspelling.
  const unknown = steps.find((_, index) => outcome.scores[index].present === 0);
  if (unknown === undefined || first === undefined) return outcome;
  const added = steps.flatMap((step) => [step.as, ...detailNames(step)]);
  const own = pathsOf(parseRecord(first)).filter((path) => !added.some((name) => `${path}.`.startsWith(`${name}.`)));
  const message = `No record of ${input.position.name} has a field ${quoted(unknown.on)}. The first has ${listNames(own)}.`;
  throw new LookasideError('BAD_INPUT', message);
}

async function* asLines(input: ParquetInput): AsyncGenerator<Buffer> {
  for await (const { rows } of input.groups(true)) {
    for (let first = 0; first < rows.length; first += 1024) {
      yield Buffer.from(
        `${rows
          .slice(first, first + 1024)
          .map(plainJson)
          .join('\n')}\n`,
      );
    }
  }
}
