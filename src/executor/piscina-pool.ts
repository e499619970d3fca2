import { createRequire } from 'node:module';
import type { Worker } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { messageOf } from '../errors.js';
import type { CallMessage, ReplyMessage, WorkerData } from './messages.js';
import type { ServiceSource } from './service.js';
import { type WorkerBudget, workerFlags } from './worker-options.js';

const require = createRequire(import.meta.url);

/** How long the others carry on alone after a worker has failed to start. */
const RETRY_MILLISECONDS = 1000;

/** What `PiscinaPool` tells its owner. */
export interface PiscinaPoolEvents {
  /** A further worker takes calls. */
  ready(): void;
  /** The last worker that was starting has failed to, and there is no other. */
  deserted(cause: unknown): void;
}

/** The Piscina pool: starts workers, replaces those that die, and sends a call to the one that is named. */
export class PiscinaPool {
  /** How many workers are starting, in all the pools of this thread. */
  static starting = 0;
  /** The workers that take calls. */
  readonly ready = new Set<Worker>();
  readonly #starting = new Set<Worker>();
  /** For each worker that has not ended, a promise that it has. */
  readonly #exits = new Set<Promise<unknown>>();
  readonly #piscina: Piscina<CallMessage | undefined, ReplyMessage>;
  readonly #events: PiscinaPoolEvents;
  #count: number;
  #retryAt = 0;
  /** The worker that the message being posted is for. Piscina asks for it before `run` returns. */
  #addressee: Worker | undefined;

  constructor(service: ServiceSource, { count, resourceLimits }: WorkerBudget, events: PiscinaPoolEvents) {
    this.#count = count;
    this.#events = events;
    // Loaded here, so that a program without workers does not pay for it.
    const Pool: typeof Piscina = require('piscina');
    this.#piscina = new Pool({
      filename: new URL('./worker/main.cjs', import.meta.url).href,
      workerData: { loop: new URL('./worker/serve.js', import.meta.url).href, service } satisfies WorkerData,
      execArgv: workerFlags(),
      resourceLimits,
      // Left to itself, Piscina never replaces another worker once one has failed to start, as for want of descriptors.
      minThreads: 0,
      maxThreads: count,
      idleTimeout: Infinity,
      // Otherwise an idle worker blocks, and the timers and sockets of the user's module stand still.
      atomics: 'disabled',
      recordTiming: false,
      loadBalancer: (_, candidates) => candidates.find(({ id }) => id === this.#addressee?.threadId) ?? null,
    });
    this.#piscina.on('error', (error) => {
      if (this.#count > 0) process.emitWarning(`An idle worker of Lookaside died: ${messageOf(error)}`);
    });
    this.#piscina.on('workerCreate', ({ id }) => {
      const worker = [...this.#starting].find(({ threadId }) => threadId === id);
      if (worker === undefined) return;
      this.#endStart(worker);
      this.ready.add(worker);
      events.ready();
    });
  }

  /** Starts the workers that are missing. */
  fill(): void {
    const present = this.ready.size + this.#starting.size;
    if (present >= this.#count || (present > 0 && performance.now() < this.#retryAt)) return;
    try {
      for (let i = this.#piscina.threads.length; i < this.#count; i++) this.#startOne();
    } catch (error) {
      this.#failedToStart(error);
    }
  }

  /** Rejects if the call cannot be cloned, or if the worker dies, which by then is no longer `ready`. */
  async send(worker: Worker, call: CallMessage): Promise<ReplyMessage> {
    this.#addressee = worker;
    return this.#piscina.run(call);
  }

  /** Ends a worker, whatever it is doing. Another takes its place. */
  kill(worker: Worker): void {
    this.ready.delete(worker);
    void worker.terminate();
  }

  /** Ends all workers, which releases what they hold. */
  async destroy(): Promise<void> {
    this.#count = 0;
    await Promise.all([this.#piscina.destroy(), ...this.#exits]);
  }

  /** Piscina starts a worker for a task that none will take. The task is withdrawn at once. */
  #startOne(): void {
    const before = this.#piscina.threads;
    const withdrawal = new AbortController();
    this.#addressee = undefined;
    this.#piscina.run(undefined, { signal: withdrawal.signal }).catch(() => undefined);
    withdrawal.abort();
    const worker = this.#piscina.threads.find((each) => !before.includes(each)) as Worker;
    this.#starting.add(worker);
    PiscinaPool.starting++;
    const exit: Promise<unknown> = new Promise((resolve) => worker.once('exit', resolve)).then(() =>
      this.#exits.delete(exit),
    );
    this.#exits.add(exit);
    const lost = (cause: unknown): void => {
      worker.off('exit', exited);
      this.ready.delete(worker);
      if (this.#endStart(worker)) this.#failedToStart(cause);
      else this.fill();
    };
    const exited = (code: number): void => lost(new Error(`worker exited with code: ${code}`));
    worker.once('error', lost).once('exit', exited);
  }

  /** Says whether `worker` was starting. */
  #endStart(worker: Worker): boolean {
    const was = this.#starting.delete(worker);
    if (was) PiscinaPool.starting--;
    return was;
  }

  #failedToStart(cause: unknown): void {
    this.#retryAt = performance.now() + RETRY_MILLISECONDS;
    if (this.ready.size + this.#starting.size === 0) this.#events.deserted(cause);
  }
}
