import { checkPath, openReader, type Path } from '../dictionary/open.js';
import type { Reader } from '../dictionary/reader.js';
import { verify } from '../dictionary/verify.js';
import { type Watched, Watcher, type WatchOptions } from '../dictionary/watch.js';
import type { CallOptions } from '../executor/call.js';
import { Executor, type ExecutorOptions } from '../executor/executor.js';
import type { PayloadOf, ResultOf } from '../executor/service.js';
import { Snapshot } from './snapshot.js';
import type { PoolMethods, PoolService } from './worker/service.js';

/** Makes a call's result from the worker's, while the dictionaries that answered are still open. */
export type Decode<V, R> = (value: V, snapshot: Snapshot, milliseconds: number) => R;

const SERVICE = new URL('./worker/service.js', import.meta.url).href;

/** An executor whose workers share a pool's dictionaries, and follow their reloads. */
export class DictionaryExecutor {
  readonly executor: Executor<PoolService>;
  readonly #watchers: Watcher[] = [];
  #snapshot: Snapshot;
  #reloads: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  constructor(dictionaries: object, options: Pick<ExecutorOptions, 'threads' | 'resourceLimits'>) {
    this.executor = new Executor({ ...options, module: SERVICE });
    this.#snapshot = Snapshot.open(dictionaries);
    try {
      // A server's first query should not have to wait for them.
      this.executor.start();
    } catch (error) {
      this.#snapshot.release();
      throw error;
    }
  }

  /** The present versions, for work on this thread. They may be closed after any `await`. */
  get snapshot(): Snapshot {
    return this.#snapshot;
  }

  /** `Executor.run`, in a worker whose `loader` has the present versions. */
  async run<M extends keyof PoolMethods, R>(
    method: M,
    request: PayloadOf<PoolMethods[M]>,
    options: CallOptions,
    decode: Decode<ResultOf<PoolMethods[M]>, R>,
  ): Promise<R> {
    const snapshot = this.#snapshot.hold();
    try {
      const { value, milliseconds } = await this.executor.run('call', [snapshot.listing, method, request], options);
      return decode(value as ResultOf<PoolMethods[M]>, snapshot, milliseconds);
    } finally {
      // It may have waited out a reload, and then moved its worker back.
      if (snapshot.release() && !this.#closing) void this.#announce();
    }
  }

  /** See `Pool.reload`. */
  async reload(name: string, path?: Path): Promise<void> {
    this.executor.checkOpen();
    this.#snapshot.reader(name);
    const absolute = path === undefined ? undefined : checkPath('path', path);
    // In turn, so that the last one asked for wins even if an earlier file takes longer to verify.
    const reload = (): Promise<void> => this.#reload(name, absolute);
    this.#reloads = this.executor.keepOpenFor(this.#reloads.then(reload, reload));
    await this.#reloads;
  }

  /** See `PoolOptions.watch`. */
  watch(options: WatchOptions): void {
    for (const name of this.#snapshot.names) {
      const current = (): Watched => {
        const reader = this.#snapshot.reader(name);
        return { path: reader.path, options: reader.options, reader };
      };
      this.#watchers.push(new Watcher(name, { current, replace: (reader) => this.#replace(name, reader) }, options));
    }
  }

  /** See `Pool.close`. */
  close(): Promise<void> {
    for (const watcher of this.#watchers) watcher.stop();
    this.#closing ??= this.executor.close().then(() => void this.#snapshot.release());
    return this.#closing;
  }

  async #reload(name: string, path: string | undefined): Promise<void> {
    const old = this.#snapshot.reader(name);
    const reader = openReader(path ?? old.path, old.options);
    try {
      await verify(reader);
    } catch (error) {
      reader.close();
      throw error;
    }
    await this.#replace(name, reader);
  }

  #replace(name: string, reader: Reader): Promise<void> {
    const previous = this.#snapshot;
    this.#snapshot = previous.with(name, reader);
    previous.release();
    return this.#announce();
  }

  /** Every call names its snapshot, but a worker that gets none would keep the old file mapped. */
  #announce(): Promise<void> {
    return this.executor.broadcast('follow', this.#snapshot.listing);
  }
}
