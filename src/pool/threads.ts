import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import type { Transferable } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { messageOf } from '../errors.js';
import type { Reply, Request } from './messages.js';

type Balancer = NonNullable<Piscina['options']['loadBalancer']>;
type Candidate = Parameters<Balancer>[1][number];

/** Where a request may run, and where it went. */
export interface Placement {
  /** Set for our own lookups, which are brief and cannot bring a worker down, so two may share one. */
  readonly shares?: boolean;
  /** The id of the thread that has the request. Set beforehand, it asks for that thread, however busy. */
  thread?: number;
  /** Whether that thread had nothing else to do. */
  immediate?: boolean;
}

/** With one lookup waiting behind the one that runs, a worker does not idle while the main thread is busy. */
const SHARED_DEPTH = 2;

/** The Piscina pool, and the choice of a thread for each request. */
export class Threads {
  readonly #piscina: Piscina<Request, Reply>;
  readonly #placementKey: symbol;
  /** By thread, the request that has it to itself. */
  readonly #taken = new Map<number, Placement>();
  /** Piscina also offers replacements that are still starting, where a request would wait while others are free. */
  #ready = new Set<number>();

  constructor(count: number) {
    // Loaded here, so that a program without a pool does not pay for it.
    const Pool: typeof Piscina = createRequire(import.meta.url)('piscina');
    this.#placementKey = Pool.queueOptionsSymbol;
    this.#piscina = new Pool({
      filename: new URL('./worker/main.js', import.meta.url).href,
      execArgv: workerFlags(),
      minThreads: count,
      maxThreads: count,
      // Otherwise an idle worker blocks, and the timers and sockets of the user's module stand still.
      atomics: 'disabled',
      stricterFIFO: true,
      recordTiming: false,
      loadBalancer: (task, candidates) => this.#place(Reflect.get(task, this.#placementKey), candidates),
    });
    this.#piscina.on('error', (error) => {
      process.emitWarning(`An idle worker of a Lookaside pool died: ${messageOf(error)}`);
    });
    this.#piscina.on('workerCreate', ({ id }: Candidate) => {
      this.#ready = new Set([...this.ready, id]);
    });
    this.#piscina.on('workerDestroy', () => queueMicrotask(() => this.#failIfDeserted()));
  }

  /** The ids of the living threads that take requests. */
  get ready(): number[] {
    return this.#piscina.threads.map(({ threadId }) => threadId).filter((id) => this.#ready.has(id));
  }

  /** Rejects if the request cannot be cloned, or if its worker dies. */
  async send(request: Request, placement: Placement, transferList?: Transferable[]): Promise<Reply> {
    try {
      const options = { transferList } as Parameters<Piscina['run']>[1];
      return await this.#piscina.run({ [this.#placementKey]: placement, ...request }, options);
    } finally {
      const { thread = -1 } = placement;
      if (this.#taken.get(thread) === placement) this.#taken.delete(thread);
    }
  }

  /** Ends the thread that is running this request, if any is. Another takes its place. */
  kill(placement: Placement): void {
    const running = this.#piscina.threads.find(({ threadId }) => this.#taken.get(threadId) === placement);
    void running?.terminate();
  }

  /** Ends all threads, which releases what they hold. */
  destroy(): Promise<void> {
    return this.#piscina.destroy();
  }

  #place(placement: Placement, candidates: Candidate[]): Candidate | null {
    const chosen = this.#choose(
      placement,
      candidates.filter(({ id }) => this.#ready.has(id)),
    );
    if (!chosen) return null;
    placement.thread = chosen.id;
    placement.immediate = chosen.currentUsage === 0;
    if (!placement.shares) this.#taken.set(chosen.id, placement);
    return chosen;
  }

  #choose({ thread, shares }: Placement, candidates: Candidate[]): Candidate | undefined {
    const wanted = candidates.find(({ id }) => id === thread);
    if (wanted) return wanted;
    const idle = candidates.find(({ currentUsage }) => currentUsage === 0);
    if (idle || !shares) return idle;
    return candidates.find(({ id, currentUsage }) => currentUsage < SHARED_DEPTH && !this.#taken.has(id));
  }

  /** Piscina stops replacing workers that die as they start, and would leave its queue waiting for ever. */
  #failIfDeserted(): void {
    if (this.#piscina.threads.length === 0 && this.#piscina.queueSize > 0) void this.#piscina.destroy();
  }
}

/**
 * Workers inherit Node's flags, but with `--input-type` they may refuse to start from a file. A list of their own
 * must not hold V8's flags, so it keeps just those that decide how modules load.
 */
function workerFlags(): string[] | undefined {
  if (!process.execArgv.some((flag) => flag.startsWith('--input-type'))) return undefined;
  const text = { type: 'string' } as const;
  const options = {
    import: text,
    loader: text,
    'experimental-loader': text,
    require: { ...text, short: 'r' },
    conditions: { ...text, short: 'C' },
  };
  const { tokens } = parseArgs({ args: process.execArgv, options, strict: false, tokens: true });
  return tokens.flatMap((it) => (it.kind === 'option' && it.name in options ? [`--${it.name}=${it.value}`] : []));
}
