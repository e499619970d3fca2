import type { Readable, Writable } from 'node:stream';
import { fromSystemError, systemCode } from '../errors.js';
import { forCommand } from '../remedies.js';

const REDRAW_MS = 100;
const BAR_WIDTH = 24;

/** The standard streams of a command: the process's, or a test's. */
export interface Streams {
  readonly stdin: Readable & { isTTY?: boolean };
  readonly stdout: Writable & { isTTY?: boolean };
  readonly stderr: Writable & { isTTY?: boolean; columns?: number };
}

/** Whoever read the results has had enough, as `head` does. That is no failure. */
export class ClosedPipe extends Error {}

/** Writes to a stream and waits until it has taken the bytes, so that a slow reader holds the command back. */
function writeTo(stream: Writable, data: string | Uint8Array, name: string): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(data, (error) => {
      if (!error) resolve();
      else reject(systemCode(error) === 'EPIPE' ? new ClosedPipe() : fromSystemError(error, `write to ${name}`));
    });
  });
}

/** A command's dealings with the user: results on standard output, all else on standard error. */
export class Terminal {
  readonly streams: Streams;
  /** The exit status of a command that ends without an error. */
  status = 0;
  #drawn = false;
  #drawnAt = 0;
  #phase = '';

  constructor(streams: Streams) {
    this.streams = streams;
    // `writeTo` learns of a failure from its callback; without a listener the same failure would also be thrown.
    for (const stream of [streams.stdout, streams.stderr]) stream.on('error', () => undefined);
  }

  /** Prints results. */
  print(data: string | Uint8Array): Promise<void> {
    const { stdout } = this.streams;
    if (stdout.isTTY) this.clearProgress();
    return writeTo(stdout, stdout.isTTY ? withoutControls(data) : data, 'standard output');
  }

  /** Prints a line that is not a result. */
  tell(message: string): void {
    this.clearProgress();
    const { stderr } = this.streams;
    stderr.write(stderr.isTTY ? withoutControls(`${message}\n`) : `${message}\n`);
  }

  /** Prints a warning. */
  readonly warn = (wording: string): void => this.tell(`warning: ${forCommand(wording)}`);

  /** Shows how far a phase has come, on a terminal only. `share` is from 0 to 1, where the total is known. */
  progress(phase: string, share: number | undefined, detail = ''): void {
    const { stderr } = this.streams;
    if (!stderr.isTTY || (phase === this.#phase && Date.now() - this.#drawnAt < REDRAW_MS)) return;
    const line = [phase, share === undefined ? '' : bar(Math.min(share, 1)), detail].filter(Boolean).join(' ');
    stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
    this.#drawn = true;
    this.#drawnAt = Date.now();
    this.#phase = phase;
  }

  /** Takes the progress bar off the screen. */
  clearProgress(): void {
    if (this.#drawn) this.streams.stderr.write('\r\x1b[K');
    this.#drawn = false;
  }
}

/** Escapes, as JSON would, the characters by which data could give a terminal orders. All other bytes pass. */
function withoutControls(data: string | Uint8Array): Buffer {
  const escaped = (bytes: string) =>
    `\\u${bytes
      .charCodeAt(bytes.length - 1)
      .toString(16)
      .padStart(4, '0')}`;
  const bytes = Buffer.from(data).toString('latin1');
  return Buffer.from(bytes.replace(/[^\t\n\r -~\x80-\xff]|\r(?!\n)|\xc2[\x80-\x9f]/g, escaped), 'latin1');
}

function bar(share: number): string {
  return `[${'#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')}] ${Math.floor(100 * share)}%`;
}
