import type { Reader } from '../../dictionary/reader.js';
import { listNames } from '../columns.js';
import { withInput } from '../input.js';
import { enrichRecords } from './enrich-records.js';
import { enrichTable } from './enrich-table.js';
import type { Step } from './plan.js';
import type { EnrichOptions, Outcome, Output } from './run-plan.js';

const A_KEY = { bytes: Uint8Array.of(0), spans: Uint32Array.of(0, 1), count: 1 };

/** A lookup as the user gave it, with its dictionary open. Plain lines need no `on`. */
export interface Request extends Omit<Step, 'handle' | 'on'> {
  reader: Reader;
  on: string | undefined;
}

/** The input has fields, and a request does not say which of them to look up. */
export class NoFieldChosen extends Error {}

/** Writes the records of the file at `path` to `output`, in order, each with what the `requests` find for it. */
export function enrichFile(
  path: string,
  requests: Request[],
  output: Output,
  options: EnrichOptions,
): Promise<Outcome> {
  // A search that the dictionary's kind cannot answer should fail before anything is written.
  for (const { reader, match } of requests) reader.lookUp(A_KEY, match);
  const wanted = requests.flatMap((request) => request.on ?? []);
  return withInput(path, { ...options, wanted }, (input) => {
    const steps = requests.map(({ reader, on = '', ...rest }) => ({ ...rest, on, handle: reader.handle }));
    const single = input.kind === 'table' && input.layout.columns.length <= 1;
    if (wanted.length < requests.length && !single) {
      const choices = input.kind === 'table' ? `: ${listNames(input.layout.columns)}` : '';
      throw new NoFieldChosen(`--on must say which field of ${input.position.name} to look up${choices}`);
    }
    if (input.kind !== 'table') return enrichRecords(input, steps, output, options);
    const readers = requests.map((request) => request.reader);
    return enrichTable(input, steps, readers, output, options);
  });
}
