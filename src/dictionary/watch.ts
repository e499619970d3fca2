/**
 * Follows the file at a dictionary's path. It polls, since the system sends no event for a change that another machine
 * makes on a network disk, nor for a link that is swapped further up the path.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { checkFunction, optionsChecker, show, wrongType } from '../arguments.js';
import { LookasideError, messageOf } from '../errors.js';
import { fingerprint } from './fingerprint.js';
import { openReader } from './open.js';
import type { Reader, ReaderOptions } from './reader.js';
import { verify } from './verify.js';

/** How a program hears of what `watch` does. */
export interface WatchOptions {
  /** The dictionary `name` has moved to a new file. */
  onReload?: (name: string) => void;
  /** The file at the path of `name` is missing or bad, and the old one stays. Default: a process warning. */
  onError?: (error: Error, name: string) => void;
}

/** A dictionary as its owner has it at one moment. */
export interface Watched {
  path: string;
  options?: ReaderOptions;
  /** Absent while it has not been opened. */
  reader?: Reader;
}

/** The owner of a dictionary that is watched. */
export interface WatchTarget {
  current(): Watched;
  /** Takes a reader that has verified. */
  replace(reader: Reader): unknown;
}

const POLL_MILLISECONDS = 500;
/** A bad file may be a copy under way. It is reported once it has stood still for this many polls. */
const PATIENCE = 3;

const checkOptions = optionsChecker<WatchOptions>('watch', { onReload: true, onError: true });

/** Checks the option `watch`. Gives `undefined` if there is to be no watching. */
export function checkWatch(watch: unknown = false): WatchOptions | undefined {
  if (typeof watch === 'boolean') return watch ? {} : undefined;
  if (typeof watch !== 'object' || watch === null) throw wrongType('watch', 'true, false or an object', watch);
  const { onReload, onError } = checkOptions(watch as WatchOptions, 'watch');
  if (onReload !== undefined) checkFunction('watch.onReload', onReload);
  if (onError !== undefined) checkFunction('watch.onError', onError);
  return { onReload, onError };
}

/** Moves one dictionary to each new file at its path that verifies. It keeps no process alive. */
export class Watcher {
  readonly #stopping = new AbortController();
  /** The files as they were at the last poll, and the reader that the owner had then. */
  #seen: { files: string; reader: Reader | undefined } | undefined;
  /** For how many polls those files have been refused, if they were. */
  #refused = 0;
  /** Whether the cause lay in the system, such as a want of descriptors, and may pass with no change to the files. */
  #passing = false;

  constructor(
    private readonly name: string,
    private readonly target: WatchTarget,
    private readonly options: WatchOptions,
  ) {
    void this.#run();
  }

  stop(): void {
    this.#stopping.abort();
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    while (await sleep(POLL_MILLISECONDS, true, { signal, ref: false }).catch(() => false)) {
      const watched = this.target.current();
      const files = await fingerprint(watched.path);
      const sameReader = this.#seen !== undefined && this.#seen.reader === watched.reader;
      if (!sameReader || files !== this.#seen?.files) this.#refused = 0;
      else if (!this.#isDueAgain()) continue;
      this.#seen = { files, reader: watched.reader };
      await this.#tryToMove(watched, sameReader).catch((error) => this.#refuse(error));
    }
  }

  #isDueAgain(): boolean {
    if (this.#refused === 0) return false;
    const polls = this.#refused++;
    return polls === PATIENCE || (this.#passing && polls % PATIENCE === 0);
  }

  /** `changed` is false at a first look at the owner's reader, whose file may be the one at the path. */
  async #tryToMove({ path, options, reader: old }: Watched, changed: boolean): Promise<void> {
    const { signal } = this.#stopping;
    signal.throwIfAborted();
    const reader = openReader(path, options);
    const isNew = reader.description.mappings.join() !== old?.description.mappings.join();
    let taken = false;
    try {
      if (isNew || changed) await verify(reader, signal);
      this.#refused = 0;
      // The program may have reloaded it meanwhile.
      const now = this.target.current();
      taken = isNew && !signal.aborted && now.reader === old && now.path === path;
    } finally {
      if (!taken) reader.close();
    }
    if (!taken) return;
    if (this.#seen) this.#seen.reader = reader;
    await this.target.replace(reader);
    this.#tell(() => this.options.onReload?.(this.name));
  }

  #refuse(error: Error): void {
    this.#passing = !(error instanceof LookasideError) || error.code === 'IO' || error.code === 'LIMIT';
    this.#refused ||= 1;
    if (this.#refused !== PATIENCE + 1) return;
    const { onError = warn } = this.options;
    this.#tell(() => onError(error, this.name));
  }

  /** Apart from the polling, so that what a listener throws is uncaught, as with any event, and stops nothing here. */
  #tell(listener: () => void): void {
    if (!this.#stopping.signal.aborted) queueMicrotask(listener);
  }
}

function warn(error: Error, name: string): void {
  process.emitWarning(`The dictionary ${show(name)} was not reloaded. ${messageOf(error)}`, {
    type: 'LookasideWarning',
    code: 'LOOKASIDE_RELOAD_FAILED',
  });
}
