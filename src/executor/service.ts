/** A service is what an executor runs: an object of methods, which a module makes once in each thread. */
import type { Transferable } from 'node:worker_threads';

/** The places in a `Progress`. */
const CANCELLED = 0; // First, because that is the cell that native searches watch.
const BEGUN = 1;
const SPOILT = 2;

/** What a call and its caller tell each other while it runs. It lies in shared memory. */
export class Progress {
  constructor(readonly cells: Int32Array = new Int32Array(new SharedArrayBuffer(12))) {}

  /** Whether nobody wants the rest of the call's work. While it is set, the worker's long searches throw. */
  get cancelled(): boolean {
    return Atomics.load(this.cells, CANCELLED) !== 0;
  }

  set cancelled(cancelled: boolean) {
    Atomics.store(this.cells, CANCELLED, Number(cancelled));
  }

  /** How many of its items the call has begun. It outlives a worker that dies, and so names the item. */
  get begun(): number {
    return this.cells[BEGUN];
  }

  set begun(count: number) {
    this.cells[BEGUN] = count;
  }

  /** Whether the call has left its worker unfit for others. The worker is replaced once it has replied. */
  get workerSpoilt(): boolean {
    return this.cells[SPOILT] !== 0;
  }

  set workerSpoilt(spoilt: boolean) {
    this.cells[SPOILT] = Number(spoilt);
  }
}

/** Returned by a method to hand `buffers` over instead of copying them. The caller gets `value`. */
export class Moved<T> {
  constructor(
    readonly value: T,
    readonly buffers: Transferable[],
  ) {}
}

/** Where a service comes from. */
export interface ServiceSource {
  /** The URL of the module whose default export makes it. */
  module: string;
  /** The argument of that function, as plain data. */
  plan?: unknown;
}

/** What a method takes. Its second parameter is the call's `Progress`. */
export type PayloadOf<Method> = Method extends (payload: infer P, progress: Progress) => unknown ? P : never;

/** What the caller of a method gets. */
export type ResultOf<Method> = Method extends (...parameters: never[]) => infer R ? Unmoved<Awaited<R>> : never;

type Unmoved<R> = R extends Moved<infer T> ? T : R;

/** A call's result, and the time that its thread spent on it. */
export interface Timed<T> {
  value: T;
  milliseconds: number;
}

type Methods = Record<string, (payload?: unknown, progress?: Progress) => unknown>;

/** One thread's instance of a service. It is made at the first call, and again at the next if that fails. */
export class ServiceHost {
  readonly #make: () => Methods | Promise<Methods>;
  #methods: Methods | undefined;

  constructor(make: () => object) {
    this.#make = make as () => Methods | Promise<Methods>;
  }

  static async load({ module, plan }: ServiceSource): Promise<ServiceHost> {
    const { default: make } = await import(module);
    return new ServiceHost(() => make(plan));
  }

  /** Await each call before the next. */
  async call(
    method: string,
    payload: unknown,
    progress: Progress,
  ): Promise<Timed<unknown> & { moved: Transferable[] }> {
    this.#methods ??= await this.#make();
    const start = performance.now();
    const result = await this.#methods[method](payload, progress);
    const milliseconds = performance.now() - start;
    if (result instanceof Moved) return { value: result.value, milliseconds, moved: result.buffers };
    return { value: result, milliseconds, moved: [] };
  }

  /** Calls the service's `close`, if it has one. A worker needs none: what it holds is released as it ends. */
  close(): void {
    this.#methods?.close?.();
  }
}
