import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import type { Request } from '../../records/enrich/enrich-file.js';
import { detailNames } from '../../records/enrich/plan.js';
import type { Outcome, Output } from '../../records/enrich/run-plan.js';
import { counted, quoted } from '../../records/faults.js';
import { FORMATS, formatOfName } from '../../records/format.js';
import { interruptible } from '../interrupt.js';
import { addLookupOptions, type LookupFlags } from '../lookup-flags.js';
import { addExamples, addInputOptions, checkEncoding, type InputFlags, integer, path } from '../options.js';
import type { Terminal } from '../terminal.js';

/** One thread reads and writes for all, and cannot keep more than about this many busy with exact lookups. */
const MOST_EXACT_THREADS = 8;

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
      'Look a field of each record up, and add what is found. Every row is kept, in order, with its own cells ' +
        'unchanged. CSV and TSV stay as they are written; JSON and Parquet become JSON Lines.',
    )
    .argument('[input]', 'the file; - or none for standard input', path);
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
    FORMATS.filter((format) => format !== 'dump'),
  );
  addExamples(
    command,
    'lookaside enrich orders.csv --dict cities.dict --on town --as city --match fuzzy -o out.csv',
    'lookaside enrich log.jsonl --dict users.dict --on user.id --dict routes.dict --on url --match prefix',
  ).action(async (input: string | undefined, flags: Flags) => {
    if (input === undefined && terminal.streams.stdin.isTTY) command.error('error: name an input file, or pipe one in');
    await check(lookups(), flags, command);
    await enrich(input ?? '-', lookups(), flags, command, terminal);
  });
}

async function check(lookups: LookupFlags[], { encoding, output }: Flags, command: Command): Promise<void> {
  await checkEncoding(command, encoding);
  const names = lookups.flatMap((lookup) => [lookup.as, ...detailNames(lookup)]);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) command.error(`error: two lookups would add ${quoted(twice)}; give each its own --as`);
  if (output === undefined) return;
  if (formatOfName(output) === 'parquet') command.error('error: enrich does not write Parquet; name the output .jsonl');
  const { isSameFile } = await import('../../records/listing.js');
  for (const { dict } of lookups) {
    if (await isSameFile(dict, output)) command.error(`error: the output would replace the dictionary ${dict}`);
  }
}

async function enrich(
  input: string,
  lookups: LookupFlags[],
  flags: Flags,
  command: Command,
  terminal: Terminal,
): Promise<void> {
  const [{ openReader }, { enrichFile, NoFieldChosen }] = await Promise.all([
    import('../../dictionary/open.js'),
    import('../../records/enrich/enrich-file.js'),
  ]);
  const fuzzy = lookups.some(({ match }) => match === 'fuzzy');
  const { output: outputPath, threads = Math.min(availableParallelism(), fuzzy ? Infinity : MOST_EXACT_THREADS) } =
    flags;
  const requests: Request[] = [];
  const writeTo = (output: Output, signal?: AbortSignal) =>
    enrichFile(input, requests, output, {
      ...flags,
      threads,
      signal,
      stdin: terminal.streams.stdin,
      warn: terminal.warn,
      onProgress: (rows, share) => terminal.progress('Enriching', share, counted(rows, 'row')),
    });
  try {
    for (const { dict, ...lookup } of lookups) {
      requests.push({ ...lookup, reader: openReader(dict, { keys: 'auto', values: 'auto' }) });
    }
    const outcome =
      outputPath === undefined || outputPath === '-' || outputPath === '/dev/stdout'
        ? await writeTo({ write: (bytes) => terminal.print(bytes) })
        : await interruptible(async (signal) =>
            (await import('../output-file.js')).withOutputFile(outputPath, (output) => writeTo(output, signal)),
          );
    await summarise(requests, outcome, terminal);
  } catch (error) {
    if (error instanceof NoFieldChosen) command.error(`error: ${error.message}`);
    throw error;
  } finally {
    for (const { reader } of requests) reader.close();
  }
}

async function summarise(requests: Request[], outcome: Outcome, terminal: Terminal): Promise<void> {
  const { adviseOn } = await import('../../records/enrich/advice.js');
  const { rows, scores, escaped } = outcome;
  for (const [index, request] of requests.entries()) {
    const { matched } = scores[index];
    const share = rows === 0 ? '' : ` (${Math.floor((1000 * matched) / rows) / 10}%)`;
    const missed = counted(rows - matched, 'missed', 'missed');
    terminal.tell(
      `${request.as}: ${counted(rows, 'row')}, ${counted(matched, 'matched', 'matched')}${share}, ${missed}.`,
    );
    const advice = adviseOn(request, scores[index], outcome);
    if (advice !== undefined) terminal.tell(`  ${advice}`);
  }
  if (escaped === 0) return;
  terminal.tell(
    `${counted(escaped, 'added cell')} got a leading apostrophe, so that no spreadsheet runs a formula from ` +
      'the dictionary; --no-escape-formulas turns this off.',
  );
}
