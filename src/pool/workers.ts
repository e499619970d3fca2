import { availableParallelism } from 'node:os';
import type { Transferable } from 'node:worker_threads';
import { checkInteger } from '../arguments.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { checkPath, openReader, type Path } from '../dictionary/open.js';
import { LookasideError, messageOf } from '../errors.js';
import { Edition } from './edition.js';
import type { Reply } from './messages.js';
import { type Placement, Threads } from './threads.js';
import { unpackThrown } from './thrown.js';
import type { PoolOptions } from './types.js';

/** A call of the export `name` of one of our modules, in a worker whose `loader` knows the pool's dictionaries. */
export interface Job {
  /** The module's URL. */
  module: string;
  name: string;
  /** The one argument. The function may be async, and may wrap its result in `Moved`. */
  payload: unknown;
  transfer?: Transferable[];
  /** Marks a lookup of ours: it may queue behind another in a worker, and is repeated if that worker dies. */
  pure?: boolean;
  /** Says, after its worker has died, that the job had not begun and so may go to another. */
  untouched?: () => boolean;
  /** Kills the job's worker, if it is still at the job a moment after this aborts. */
  signal?: AbortSignal;
}

/** Makes a job's result from the worker's, while the dictionaries that answered are still open. */
export type Decode<V, R> = (value: V, edition: Edition, milliseconds: number) => R;

const MAX_THREADS = 1024;
const MAX_ATTEMPTS = 3;
const GRACE_MILLISECONDS = 200;

/** Threads and the dictionaries that they share: what `createPool` and `mapReduce` stand on. */
export class Workers {
  readonly threads: number;
  /** Called as `close` begins, when they can still hand in the work that they have gathered. */
  readonly beforeClose = new Set<() => void>();
  readonly #threads: Threads;
  /** A count, not a set: V8 chains a busy set's outgrown tables, which would carry every result into the old heap. */
  #running = 0;
  #onIdle: (() => void) | undefined;
  #edition: Edition;
  #reloads: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  constructor(dictionaries: PoolOptions['dictionaries'], threads: number = availableParallelism()) {
    this.threads = checkInteger('threads', threads, 1, MAX_THREADS);
    this.#edition = new Edition(dictionaries);
    try {
      this.#threads = new Threads(threads);
    } catch (error) {
      this.#edition.release();
      throw error;
    }
  }

  checkOpen(): void {
    if (this.#closing) throw poolClosed();
  }

  /** Checks that the pool has a dictionary `name`. */
  checkDictionary(name: string): void {
    this.#edition.reader(name);
  }

  /** Rejects with what the function threw, or with `TASK_FAILED` if its worker died. */
  run<V, R = V>(job: Job, decode: Decode<V, R> = (value) => value as unknown as R): Promise<R> {
    return this.#closing ? Promise.reject(poolClosed()) : this.#track(this.#run(job, decode));
  }

  /** See `Pool.reload`. */
  async reload(name: string, path?: Path): Promise<void> {
    this.checkOpen();
    this.checkDictionary(name);
    const absolute = path === undefined ? undefined : checkPath('path', path);
    // In turn, so that the last one asked for wins even if an earlier file takes longer to verify.
    const reload = (): Promise<void> => this.#reload(name, absolute);
    this.#reloads = this.#track(this.#reloads.then(reload, reload));
    await this.#reloads;
  }

  /** See `Pool.close`. */
  close(): Promise<void> {
    for (const listener of this.beforeClose) listener();
    this.beforeClose.clear();
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #run<V, R>(job: Job, decode: Decode<V, R>): Promise<R> {
    for (let attempt = 1; ; attempt++) {
      const edition = this.#edition.hold();
      const placement: Placement = { shares: job.pure };
      try {
        let reply: Reply;
        try {
          reply = await this.#send(job, edition, placement);
        } catch (cause) {
          if (attempt < MAX_ATTEMPTS && (job.pure || job.untouched?.())) continue;
          throw new WorkerDied(cause);
        }
        if ('thrown' in reply) throw unpackThrown(reply.thrown);
        const { value, milliseconds } = reply;
        // Piscina's tables keep the reply reachable until the next full collection.
        reply.value = undefined;
        return decode(value as V, edition, milliseconds);
      } finally {
        edition.release();
        // It may have been in the queue during a reload, and then gone to a thread that was not told.
        if (edition !== this.#edition && placement.thread !== undefined) this.#announce(placement.thread);
      }
    }
  }

  #send({ module, name, payload, transfer, signal }: Job, { listing }: Edition, placement: Placement): Promise<Reply> {
    const reply = this.#threads.send({ listing, call: { module, name, payload } }, placement, transfer);
    if (!signal) return reply;
    const kill = (): unknown => setTimeout(() => this.#threads.kill(placement), GRACE_MILLISECONDS).unref();
    signal.addEventListener('abort', kill);
    return reply.finally(() => signal.removeEventListener('abort', kill));
  }

  async #reload(name: string, path: string | undefined): Promise<void> {
    const previous = this.#edition;
    const old = previous.reader(name);
    const replacement = new MappedDictionary(openReader(path ?? old.path, old.options));
    try {
      await replacement.verify();
      this.#edition = previous.with(name, replacement);
    } finally {
      replacement.close();
    }
    previous.release();
    await Promise.all(this.#threads.ready.map((thread) => this.#announce(thread)));
  }

  /** Every request names its edition, but a worker that gets none would keep the old file mapped. */
  #announce(thread: number): Promise<unknown> | undefined {
    const edition = this.#edition.hold();
    const placement: Placement = { shares: true, thread };
    const release = (): void => edition.release();
    // A worker that dies instead has let go as well.
    const moved = this.#track(this.#threads.send({ listing: edition.listing }, placement).then(release, release));
    // A busy one moves when its batch ends, which a reload should not have to wait for.
    return placement.immediate ? moved : undefined;
  }

  #track<T>(work: Promise<T>): Promise<T> {
    const forget = (): void => {
      if (--this.#running === 0) this.#onIdle?.();
    };
    this.#running++;
    work.then(forget, forget);
    return work;
  }

  async #close(): Promise<void> {
    if (this.#running > 0) {
      await new Promise<void>((resolve) => {
        this.#onIdle = resolve;
      });
    }
    await this.#threads.destroy();
    this.#edition.release();
  }
}

/** The error for work that comes after `close`. */
export function poolClosed(): LookasideError {
  return new LookasideError('CLOSED', 'The pool was closed. Read its streams to their end before closing it.');
}

/** A job got no reply at all. Callers that know which record it had reached put that in an error of their own. */
export class WorkerDied extends LookasideError {
  constructor(cause: unknown) {
    super('TASK_FAILED', `A worker died: ${messageOf(cause)}`, { cause });
  }
}
