import { availableParallelism } from 'node:os';
import type { ResourceLimits } from 'node:worker_threads';
import { checkInteger } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { option } from '../remedies.js';
import { type Call, CallCancelled, type CallOptions, WorkerDied } from './call.js';
import { CallingThread } from './calling-thread.js';
import { PiscinaPool } from './piscina-pool.js';
import { Scheduler } from './scheduler.js';
import type { PayloadOf, ResultOf, ServiceSource, Timed } from './service.js';
import { fitAddressSpace } from './worker-options.js';

/** Options of an `Executor`. */
export interface ExecutorOptions extends ServiceSource {
  /** Default: one for each processor. */
  threads?: number;
  /**
   * Makes the calling thread one of the `threads`, which blocks its event loop for a call at a time. Its service comes of
   * this function, since loading `module` would take a descriptor, and it may have to do without workers for want of one.
   */
  callerService?: () => object;
  resourceLimits?: ResourceLimits;
}

const MAX_THREADS = 1024;
/** The batches that a worker may have. It needs one more where the calling thread is away at batches of its own. */
const DEPTH = 2;
/** About what it takes to start a worker. Work that is over sooner is best left to the calling thread. */
const SOLO_MILLISECONDS = 50;

/** Checks the option `threads`, and fills in its default. */
export function checkThreads(threads: unknown = availableParallelism()): number {
  return checkInteger('threads', threads, 1, MAX_THREADS);
}

/**
 * Runs calls of the service `S` on threads, first come, first served. The pool, file enrichment and `mapReduce` all
 * stand on it. Workers start when they are first needed, and keep the process alive only while they have calls.
 */
export class Executor<S = unknown> {
  readonly threads: number;
  /** Called as `close` begins, when they can still hand in the work that they have gathered. */
  readonly beforeClose = new Set<() => void>();
  readonly #options: ExecutorOptions;
  readonly #caller: CallingThread | undefined;
  #scheduler: Scheduler | undefined;
  #started = false;
  #waiting: Call[] = [];
  /** A count, not a set: V8 chains a busy set's outgrown tables, which would carry every result into the old heap. */
  #unfinished = 0;
  #onIdle: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: ExecutorOptions) {
    this.threads = checkThreads(options.threads);
    this.#options = options;
    if (options.callerService) this.#caller = new CallingThread(options.callerService, () => this.#takeForCaller());
  }

  /** Starts the workers now, for a caller that knows that they will be needed. */
  start(): void {
    if (this.#started) return;
    try {
      this.#scheduler = this.#startWorkers();
    } catch (error) {
      // Without descriptors not even Piscina loads. A calling thread that works can carry on alone.
      if (!this.#caller) throw error;
    }
    this.#started = true;
    this.#scheduler?.pool.fill();
  }

  /** Whoever takes new work from the user asks this first. */
  checkOpen(): void {
    if (this.#closing) throw poolClosed();
  }

  /** Rejects with what the method threw, with what cloning the payload threw, or with `WorkerDied`. */
  run<M extends keyof S & string>(method: M, payload: PayloadOf<S[M]>, options: CallOptions) {
    return this.#call(method, payload, options, (call) => {
      if (!this.#caller) this.start();
      this.#waiting.push(call);
      this.#dispatch();
    }) as Promise<Timed<ResultOf<S[M]>>>;
  }

  /** Calls a brief method in each worker, and waits for the idle ones. The others come to it when they are free. */
  async broadcast<M extends keyof S & string>(method: M, payload: PayloadOf<S[M]>): Promise<void> {
    const scheduler = this.#scheduler;
    const replies = [...(scheduler?.pool.ready ?? [])].map((worker) => {
      const idle = scheduler?.callsOf(worker).length === 0;
      const reply = this.#call(method, payload, { kind: 'batch' }, (call) => scheduler?.give(call, worker));
      return idle ? reply : void reply.catch(() => undefined);
    });
    await Promise.allSettled(replies);
  }

  /**
   * Cancels the calls of `owner`. Those that wait reject with `CallCancelled`. Those that a worker has see it in their
   * `Progress`, and answer as they see fit. With `force`, a task that does not stop in a moment loses its worker.
   */
  cancel(owner: object, force = false): void {
    for (const call of this.#waiting) if (call.owner === owner) call.reject(new CallCancelled());
    this.#waiting = this.#waiting.filter((call) => call.owner !== owner);
    this.#scheduler?.cancel((call) => call.owner === owner, force);
    this.#dispatch();
  }

  /** Makes `close` wait for `work`, which may go on making calls meanwhile. */
  keepOpenFor<T>(work: Promise<T>): Promise<T> {
    const forget = (): void => {
      if (--this.#unfinished === 0) this.#onIdle?.();
    };
    this.#unfinished++;
    work.then(forget, forget);
    return work;
  }

  /** Finishes the calls that were made, and then ends the threads. With `force`, cancelled tasks get only a moment. */
  close({ force = false } = {}): Promise<void> {
    if (force) this.#scheduler?.cancel(({ progress }) => progress?.cancelled === true, true);
    for (const listener of this.beforeClose) listener();
    this.beforeClose.clear();
    this.#closing ??= this.#close();
    return this.#closing;
  }

  #startWorkers(): Scheduler | undefined {
    const { module, plan, resourceLimits } = this.#options;
    const count = this.#caller ? this.threads - 1 : this.threads;
    const budget = fitAddressSpace({ count, resourceLimits }, PiscinaPool.starting);
    if (budget.count === 0 && !this.#caller) throw noAddressSpace();
    if (budget.count === 0) return undefined;
    return new Scheduler({ module, plan }, budget, this.#caller ? DEPTH + 1 : DEPTH, {
      room: () => this.#dispatch(),
      again: (call) => this.#waiting.unshift(call),
      deserted: (cause) => {
        if (!this.#caller) for (const call of this.#waiting.splice(0)) call.reject(new WorkerDied(cause));
      },
    });
  }

  #call(method: string, payload: unknown, options: CallOptions, send: (call: Call) => void): Promise<Timed<unknown>> {
    if (this.#closing && this.#unfinished === 0) return Promise.reject(poolClosed());
    const { kind, owner, patience } = options;
    return this.keepOpenFor(
      new Promise((resolve, reject) => {
        send({ method, payload, kind, owner, patience, progress: undefined, deaths: 0, resolve, reject });
      }),
    );
  }

  #dispatch(): void {
    while (this.#waiting.length > 0 && this.#scheduler?.offer(this.#waiting[0])) this.#waiting.shift();
    if (this.#waiting.length === 0) return;
    if (this.#caller) void this.#caller.work();
    else this.#scheduler?.pool.fill();
  }

  #takeForCaller(): Call | undefined {
    if (this.#waiting.length > 0 && (this.#caller?.milliseconds ?? 0) > SOLO_MILLISECONDS) this.start();
    return this.#waiting.shift();
  }

  async #close(): Promise<void> {
    if (this.#unfinished > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
    this.#caller?.close();
    await this.#scheduler?.pool.destroy();
  }
}

/** The error for work that comes after `close`. */
export function poolClosed(): LookasideError {
  return new LookasideError('CLOSED', 'The pool was closed. Read its streams to their end before closing it.');
}

function noAddressSpace(): LookasideError {
  const problem = `The limit on the address space of this process leaves no room for even one of the ${option('threads')}.`;
  return new LookasideError('LIMIT', `${problem} Raise it (ulimit -v), or query the dictionaries without a pool.`);
}
