import type { Command } from 'commander';
import type { ByteSink } from '../../files/enrich/types.js';
import { FORMAT_FACTS, FORMATS } from '../../files/read/format.js';
import { addLookupOptions, type FlaggedLookup } from '../enrich/lookup-flags.js';
import { interruptible } from '../interrupt.js';
import {
  addExamples,
  addInputOptions,
  commandFace,
  type InputFlags,
  inputPaths,
  integer,
  path,
  paths,
  readOptions,
} from '../options.js';
import type { Terminal } from '../terminal.js';

interface Flags extends InputFlags {
  output?: string;
  threads?: number;
  escapeFormulas: boolean;
  bom?: boolean;
}

/** Adds `lookaside enrich`. */
export function registerEnrich(program: Command, terminal: Terminal): void {
  const command = program
    .command('enrich')
    .summary('add what dictionaries hold to each record of a file')
    .description(
      'Look a field of each record up, and add what is found. Rows stay in order, with their own cells ' +
        'unchanged. CSV and TSV stay as they are written, a sheet becomes CSV, and JSON and Parquet become JSON Lines; ' +
        'an output named .parquet is Parquet.',
    )
    .argument('[input...]', 'files or folders, which make one output; - or none for standard input', paths);
  const lookups = addLookupOptions(command);
  command
    .optionsGroup('The output:')
    .option('-o, --output <path>', 'written whole or not at all; may be the input (default: standard output)', path)
    .option('--no-escape-formulas', 'put no apostrophe before added cells that a spreadsheet would run')
    .option('--bom', 'start CSV with a byte-order mark, so that Excel reads it as UTF-8')
    .option('--no-bom', 'do not, even if the input had one')
    .option('--threads <count>', 'for large inputs (default: one for each core)', integer(1, 1024));
  addInputOptions(
    command,
    FORMATS.filter((format) => !FORMAT_FACTS[format].entries),
  );
  addExamples(
    command,
    'lookaside enrich orders.csv --dict cities.dict --on town --as city --match fuzzy -o out.csv',
    'lookaside enrich orders.csv --dict customers.csv --key name --on buyer --match similar',
    'lookaside enrich patients.csv --dict register.csv --key given,family,born --on first,last,dob --match link',
    'lookaside enrich log.jsonl --dict users.dict --on user.id --dict routes.dict --on url --match prefix',
  ).action((inputs: string[], flags: Flags) =>
    enrich(inputPaths(inputs, command, terminal), lookups(), flags, terminal),
  );
}

async function enrich(inputs: string[], flagged: FlaggedLookup[], flags: Flags, terminal: Terminal): Promise<void> {
  const [{ enrichAndReport }, { summarise }, { checkModelPaths, saveModels }] = await Promise.all([
    import('../../files/enrich-file.js'),
    import('../enrich/summary.js'),
    import('../enrich/saved-models.js'),
  ]);
  const { output = '-', threads, escapeFormulas, bom } = flags;
  const lookups = flagged.map(({ saveModel: _, ...lookup }) => lookup);
  await checkModelPaths(flagged, [...inputs, output]);
  const face = { ...commandFace(terminal, 'Enriching'), summarise: summarise.bind(undefined, terminal) };
  const enrichTo = (target: string | ByteSink, signal?: AbortSignal) =>
    enrichAndReport(inputs, target, lookups, { ...readOptions(flags), threads, escapeFormulas, bom, signal }, face);
  const { models } = await (output === '-' || output === '/dev/stdout'
    ? enrichTo({ write: (bytes) => terminal.print(bytes) })
    : interruptible((signal) => enrichTo(output, signal)));
  await saveModels(flagged, models);
}
