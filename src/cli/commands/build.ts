import type { Command } from 'commander';
import { counted, quoted } from '../../records/faults.js';
import type { DecimalMark } from '../../records/weights.js';
import { addBuildOptions, type BuildFlags, buildOptions, describeBuilt } from '../build-options.js';
import { interruptible } from '../interrupt.js';
import { addExamples, addInputOptions, checkEncoding, choice, type InputFlags, paths } from '../options.js';
import type { Terminal } from '../terminal.js';

interface Flags extends BuildFlags, InputFlags {
  key?: string;
  value?: string[];
  weight?: string;
  decimal?: DecimalMark;
}

/** Adds `lookaside build`. */
export function registerBuild(program: Command, terminal: Terminal): void {
  const command = program
    .command('build')
    .summary('build a dictionary from files of records')
    .description('Build a dictionary from CSV, TSV, JSON Lines, a JSON array, Parquet or plain lines, gzipped or not.')
    .argument('[input...]', 'the files, in any order of keys; - or none for standard input', paths)
    .optionsGroup('The entries:')
    .option('--key <column>', 'a name, a number from 1, or a path such as address.city (default: the first)')
    .option('--value <columns>', 'one is stored as it is, several as an object (default: all others)', columns)
    .option('--weight <column>', 'whole numbers; among equal matches the heavier comes first')
    .option('--decimal <mark>', 'the decimal mark in weights, . or , (default: detected)', choice(['.', ',']));
  addInputOptions(addBuildOptions(command, 'none'));
  addExamples(
    command,
    'lookaside build cities.csv -o cities.dict --key name --weight population --fold case,accents',
    'lookaside build users-*.jsonl.gz -o users.dict --key id --value email --kind hash',
  ).action((inputs: string[], flags: Flags) => build(inputs, flags, command, terminal));
}

async function build(given: string[], flags: Flags, command: Command, terminal: Terminal): Promise<void> {
  const { stdin } = terminal.streams;
  const inputs = given.length > 0 ? given : ['-'];
  if (given.length === 0 && stdin.isTTY) command.error('error: name an input file, or pipe one in');
  if (inputs.indexOf('-') !== inputs.lastIndexOf('-')) command.error('error: standard input can be read only once');
  if (flags.format === 'dump' && (flags.key ?? flags.value ?? flags.weight) !== undefined) {
    command.error('error: a dump is restored whole, so --key, --value and --weight do not apply');
  }
  await checkEncoding(command, flags.encoding);
  const { isSameFile } = await import('../output-file.js');
  for (const input of inputs) {
    if (await isSameFile(input, flags.output)) command.error(`error: the dictionary would replace its input, ${input}`);
  }

  const { buildFiles } = await import('../../records/entries/build-files.js');
  const target = {
    folded: (flags.fold ?? []).length > 0,
    collects: flags.duplicates === 'collect',
    textValues: flags.kind === 'sparkey',
  };
  const built = await interruptible((signal) =>
    buildFiles(
      flags.output,
      inputs,
      { ...flags, ...target, stdin, signal, warn: terminal.warn },
      buildOptions(flags, terminal, signal),
      (rows, share) => terminal.progress('Reading', share, counted(rows, 'row')),
    ),
  );
  const from = built.rows === built.size ? '' : `, from ${counted(built.rows, 'row')}`;
  const by = built.key === undefined ? '' : `, keyed by ${quoted(built.key)}`;
  terminal.tell(`Built ${describeBuilt(flags.output, built)}${from}${by}.`);
}

function columns(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}
