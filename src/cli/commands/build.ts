import type { Command } from 'commander';
import { listNames } from '../../files/read/columns.js';
import { counted } from '../../files/read/faults.js';
import { addBuildOptions, type BuildFlags, buildOptions, describeBuilt } from '../build-options.js';
import { interruptible } from '../interrupt.js';
import {
  addExamples,
  addInputOptions,
  choice,
  columns,
  commandFace,
  type InputFlags,
  inputPaths,
  paths,
  readOptions,
} from '../options.js';
import type { Terminal } from '../terminal.js';

interface Flags extends BuildFlags, InputFlags {
  key?: string[];
  alias?: string[];
  aliasSeparator?: string;
  to?: string;
  value?: string[];
  weight?: string;
  emptyTo?: 'open' | 'point';
}

/** Adds `lookaside build`. */
export function registerBuild(program: Command, terminal: Terminal): void {
  const command = program
    .command('build')
    .summary('build a dictionary from files of records')
    .description('Build a dictionary from CSV, TSV, JSON, Parquet, .xlsx or plain lines, packed or not.')
    .argument('[input...]', 'files or folders, in any order of keys; - or none for standard input', paths)
    .optionsGroup('The entries:')
    .option(
      '--key <column>',
      'a name, a number from 1, or a path such as address.city; a,b for a key of parts (default: the first)',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option(
      '--alias <columns>',
      'further names for the row, each another key; name=column for a part of the key',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option('--alias-separator <text>', 'what parts several names in such a cell')
    .option('--to <column>', 'with --ranges, the inclusive end of each')
    .option('--empty-to <meaning>', 'an empty end is open (default), or makes a point', choice(['open', 'point']))
    .option('--value <columns>', 'one is stored as it is, several as an object (default: all others)', columns)
    .option('--weight <column>', 'whole numbers; among equal matches the heavier comes first');
  addInputOptions(addBuildOptions(command, 'none'));
  addExamples(
    command,
    'lookaside build cities.csv -o cities.dict --key name --weight population --fold case,accents',
    'lookaside build users-*.jsonl.gz -o users.dict --key id --value email --kind hash',
  ).action((inputs: string[], flags: Flags) => build(inputPaths(inputs, command, terminal), flags, terminal));
}

async function build(inputs: string[], flags: Flags, terminal: Terminal): Promise<void> {
  const { buildAndCount } = await import('../../files/build-from-files.js');
  const { key, alias, aliasSeparator, to, value, weight, emptyTo } = flags;
  const built = await interruptible((signal) => {
    const options = {
      ...readOptions(flags),
      ...buildOptions(flags, terminal, signal),
      key,
      alias,
      aliasSeparator,
      to,
      value,
      weight,
      emptyTo,
    };
    return buildAndCount(flags.output, inputs, options, commandFace(terminal, 'Reading'));
  });
  const from = built.rows === built.size ? '' : `, from ${counted(built.rows, 'row')}`;
  const by = built.key === undefined ? '' : `, keyed by ${listNames(built.key)}`;
  terminal.tell(`Built ${describeBuilt(flags.output, built)}${from}${by}.`);
}
