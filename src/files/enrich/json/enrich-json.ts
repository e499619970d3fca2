import { LookasideError } from '../../../errors.js';
import { listNames } from '../../read/columns.js';
import { quoted } from '../../read/faults.js';
import { type ChunkedInput, runChunks } from '../run-chunks.js';
import type { ByteSink, EnrichedChunk, EnrichReport, EnrichSettings, OpenLookup } from '../types.js';

/** Enriches JSON or Parquet, whose records need not have the fields that are looked up. */
export async function enrichJson(
  input: Omit<ChunkedInput, 'write'>,
  lookups: OpenLookup[],
  sink: ByteSink,
  settings: EnrichSettings,
): Promise<EnrichReport> {
  const { source, position } = input;
  let unseen: string[] = [];
  let first: string[] | undefined;
  let held: Buffer | undefined;
  const write = async (bytes: Uint8Array, { fields }: Partial<EnrichedChunk> = {}) => {
    if (fields) unseen = first ? unseen.filter((path) => fields.unseen.includes(path)) : fields.unseen;
    if (fields && first === undefined) {
      first = fields.first;
      // A small file with a misspelt field should give the error alone. A live pipe must not be kept waiting.
      const live = source.size === undefined && !source.bytes.ended;
      held = !live && !input.output && unseen.length > 0 ? Buffer.from(bytes) : undefined;
      if (held) return;
    }
    await sink.write(held ? Buffer.concat([held, bytes]) : bytes);
    held = undefined;
  };
  const totals = await runChunks({ ...input, write }, lookups, settings);
  // Any record may lack the field, so only now is it sure to be a misspelling.
  const [unknown] = unseen;
  if (unknown === undefined || first === undefined) return totals;
  const message = `No record of ${position.name} has a field ${quoted(unknown)}. The first has ${listNames(first)}.`;
  throw new LookasideError('BAD_INPUT', message);
}
