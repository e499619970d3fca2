import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { registerBuild } from './commands/build.js';
import { registerEnrich } from './commands/enrich.js';
import { registerInspections } from './commands/inspect.js';
import { registerMerge } from './commands/merge.js';
import { registerQueries } from './commands/query.js';
import { HELP_HINT, type Outcome, outcomeOf, WRONG_USAGE } from './outcome.js';
import { registerStream } from './stream.js';
import type { Streams, Terminal } from './terminal.js';

const require = createRequire(import.meta.url);

const EXAMPLE = `
Example:
  lookaside build cities.csv -o cities.dict --key name --fold case,accents
  lookaside fuzzy cities.dict krakwo
  lookaside enrich orders.csv --dict cities.dict --on town --match fuzzy -o out.csv

Exit status: 0 done, 1 failed (or get missed), 2 wrong usage.`;

/** Runs a command line. */
export function run(args: string[], streams: Streams): Promise<Outcome> {
  return outcomeOf(streams, async (terminal) => {
    try {
      await createProgram(terminal).parseAsync(args, { from: 'user' });
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error;
      terminal.status = error.exitCode === 0 ? 0 : WRONG_USAGE;
    }
  });
}

/** Each command loads what it runs on only when it is chosen, so that `--help` and small jobs start quickly. */
export function createProgram(terminal: Terminal): Command {
  const { version } = require('../../package.json') as { version: string };
  const { stdout, stderr } = terminal.streams;
  const program = new Command('lookaside')
    .description('Build huge read-only dictionaries, search them by key, prefix or with typos, and enrich records.')
    .version(version)
    .exitOverride()
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .showHelpAfterError(HELP_HINT)
    .addHelpText('after', EXAMPLE);
  registerBuild(program, terminal);
  registerQueries(program, terminal);
  registerEnrich(program, terminal);
  registerInspections(program, terminal);
  registerMerge(program, terminal);
  registerStream(program);
  return program;
}
