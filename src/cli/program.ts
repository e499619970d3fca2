import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { LookasideError, systemCode } from '../errors.js';
import { forCommand, WrongUsage, wordingOf } from '../remedies.js';
import { registerBuild } from './commands/build.js';
import { registerEnrich } from './commands/enrich.js';
import { registerInspections } from './commands/inspect.js';
import { registerMerge } from './commands/merge.js';
import { registerQueries } from './commands/query.js';
import { Interrupted } from './interrupt.js';
import { registerStream } from './stream.js';
import { ClosedPipe, type Streams, Terminal } from './terminal.js';

const FAILED = 1;
const WRONG_USAGE = 2;

const HELP_HINT = '(--help shows the options and an example)';

const EXAMPLE = `
Example:
  lookaside build cities.csv -o cities.dict --key name --fold case,accents
  lookaside fuzzy cities.dict krakwo
  lookaside enrich orders.csv --dict cities.dict --on town --match fuzzy -o out.csv

Exit status: 0 done, 1 failed (or get missed), 2 wrong usage.`;

/** Runs a command line. Returns its exit status, or the signal that interrupted it. */
export async function run(args: string[], streams: Streams): Promise<number | NodeJS.Signals> {
  const terminal = new Terminal(streams);
  try {
    await createProgram(terminal).parseAsync(args, { from: 'user' });
    return terminal.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
    if (error instanceof WrongUsage) {
      terminal.tell(`error: ${forCommand(wordingOf(error))}\n${HELP_HINT}`);
      return WRONG_USAGE;
    }
    if (error instanceof Interrupted) return error.signal;
    if (error instanceof ClosedPipe || systemCode(error) === 'EPIPE') return 0;
    // Anything but our own error is a bug, here or in the user's module, and its stack is the useful part.
    terminal.tell(
      error instanceof LookasideError ? `error: ${forCommand(wordingOf(error))} (${error.code})` : inspect(error),
    );
    return FAILED;
  } finally {
    terminal.clearProgress();
  }
}

/** Each command loads what it runs on only when it is chosen, so that `--help` and small jobs start quickly. */
export function createProgram(terminal: Terminal): Command {
  const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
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
