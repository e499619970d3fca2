import type { Worker } from 'node:worker_threads';
import { type Call, WorkerDied } from './call.js';
import type { ReplyMessage } from './messages.js';
import { PiscinaPool } from './piscina-pool.js';
import { Progress, type ServiceSource } from './service.js';
import { unpackThrown } from './thrown.js';
import type { WorkerBudget } from './worker-options.js';

const MAX_DEATHS = 3;
const BRIEF_MILLISECONDS = 50;
/** How long a task that is cancelled by force has to stop by itself. */
const GRACE_MILLISECONDS = 200;

/** What a `Scheduler` tells its executor. */
export interface SchedulerEvents {
  /** A worker may have room for a further call. */
  room(): void;
  /** The worker of `call` has died, and another should have it. */
  again(call: Call): void;
  /** No worker can be started. */
  deserted(cause: unknown): void;
}

/** Chooses a worker for each call, and follows the call until it is answered or its worker dies. */
export class Scheduler {
  readonly pool: PiscinaPool;
  /** The calls that each worker has, the running one first. */
  readonly #calls = new WeakMap<Worker, Call[]>();
  /** Shared memory is freed only when every thread that saw it has collected its garbage, so it goes round. */
  readonly #spare: Progress[] = [];
  /** The owners whose latest call was brief. */
  readonly #brief = new WeakSet<object>();
  readonly #depth: number;
  readonly #events: SchedulerEvents;

  /** A worker is given up to `depth` batches, so that it does not idle while the calling thread is busy. */
  constructor(service: ServiceSource, budget: WorkerBudget, depth: number, events: SchedulerEvents) {
    this.pool = new PiscinaPool(service, budget, { ready: events.room, deserted: events.deserted });
    this.#depth = depth;
    this.#events = events;
  }

  /** Gives `call` to the least busy worker that may have it, and says whether there was one. */
  offer(call: Call): boolean {
    let chosen: Worker | undefined;
    let load = call.kind === 'batch' ? this.#depth : 1;
    for (const worker of this.pool.ready) {
      const calls = this.callsOf(worker);
      if (calls.length >= load || !calls.every((ahead) => this.#mayFollow(call, ahead))) continue;
      chosen = worker;
      load = calls.length;
    }
    if (chosen) void this.give(call, chosen);
    return chosen !== undefined;
  }

  callsOf(worker: Worker): Call[] {
    const calls = this.#calls.get(worker) ?? [];
    if (calls.length === 0) this.#calls.set(worker, calls);
    return calls;
  }

  /** Gives `call` to `worker`, however busy. */
  async give(call: Call, worker: Worker): Promise<void> {
    const calls = this.callsOf(worker);
    const progress = this.#spare.pop() ?? new Progress();
    const timer = call.patience && setTimeout(() => (progress.cancelled = true), call.patience);
    call.progress = progress;
    calls.push(call);
    try {
      const reply = await this.pool.send(worker, { method: call.method, payload: call.payload, cells: progress.cells });
      this.#settle(call, reply);
      if (progress.workerSpoilt) this.pool.kill(worker);
    } catch (error) {
      if (this.pool.ready.has(worker)) call.reject(error);
      else this.#retryOrFail(call, progress, error, calls[0] === call);
    }
    clearTimeout(timer);
    // A dead worker's list stays as it is, to show the others which call it died at.
    if (this.pool.ready.has(worker)) {
      calls.splice(calls.indexOf(call), 1);
      progress.cells.fill(0);
      this.#spare.push(progress);
    }
    this.#events.room();
  }

  /** Cancels the `chosen` among the calls that workers have. See `Executor.cancel`. */
  cancel(chosen: (call: Call) => boolean, force: boolean): void {
    for (const worker of this.pool.ready) {
      for (const call of this.callsOf(worker)) {
        if (!chosen(call) || call.progress === undefined) continue;
        call.progress.cancelled = true;
        if (!force || call.kind !== 'task') continue;
        setTimeout(() => this.callsOf(worker).includes(call) && this.pool.kill(worker), GRACE_MILLISECONDS).unref();
      }
    }
  }

  /** A stream waits for its own batches anyway. It must not be stuck behind another's that may be slow. */
  #mayFollow(call: Call, { kind, owner }: Call): boolean {
    return kind === 'batch' && owner !== undefined && (owner === call.owner || this.#brief.has(owner));
  }

  #settle(call: Call, reply: ReplyMessage): void {
    if ('thrown' in reply) {
      call.reject(unpackThrown(reply.thrown));
      return;
    }
    if (call.owner && call.kind === 'batch') {
      if (reply.milliseconds < BRIEF_MILLISECONDS) this.#brief.add(call.owner);
      else this.#brief.delete(call.owner);
    }
    call.resolve({ ...reply });
    // Piscina's tables keep the reply reachable until the next full collection.
    reply.value = undefined;
  }

  #retryOrFail(call: Call, { begun, cancelled }: Progress, cause: unknown, wasRunning: boolean): void {
    if (wasRunning) call.deaths++;
    const repeatable = !cancelled && call.deaths < MAX_DEATHS && (call.kind !== 'task' || begun === 0);
    if (repeatable) this.#events.again(call);
    else call.reject(new WorkerDied(cause, begun));
  }
}
