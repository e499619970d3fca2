import { inspect } from 'node:util';
import { LookasideError, systemCode } from '../errors.js';
import { forCommand, WrongUsage, wordingOf } from '../remedies.js';
import { Interrupted } from './interrupt.js';
import { ClosedPipe, type Streams, Terminal } from './terminal.js';

const FAILED = 1;

/** The exit status of a command line that makes no sense. */
export const WRONG_USAGE = 2;

/** What follows the error for one. */
export const HELP_HINT = '(--help shows the options and an example)';

/** An exit status, or the signal that interrupted a command. */
export type Outcome = number | NodeJS.Signals;

/** Runs a command, and tells the user of whatever it throws. */
export async function outcomeOf(streams: Streams, command: (terminal: Terminal) => Promise<void>): Promise<Outcome> {
  const terminal = new Terminal(streams);
  try {
    await command(terminal);
    return terminal.status;
  } catch (error) {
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
