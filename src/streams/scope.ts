import { onAbort } from './abort.js';

/** Something that was thrown, boxed, since even `undefined` can be. */
export interface Failure {
  error: unknown;
}

/**
 * What one run of a stream holds, and what may abort it. A stage cannot wait in a `finally`, so it leaves its cleaning
 * up here.
 */
export class Scope {
  /** The reason of the signal that aborted, once one has. */
  aborted: Failure | undefined;
  readonly #cleanups: (() => unknown)[] = [];
  #closing: Promise<void> | undefined;
  #wake: (() => void) | undefined;

  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  /** A signal that aborts when the scope closes, for work that a stage is waiting for. */
  closingSignal(): AbortSignal {
    const closing = new AbortController();
    this.defer(() => closing.abort());
    return closing.signal;
  }

  /** When `signal` aborts, the scope closes at once, whether or not anybody is reading. Throws if it has already. */
  abortOn(signal: AbortSignal | undefined): void {
    if (signal === undefined) return;
    signal.throwIfAborted();
    const abort = (): void => {
      this.aborted ??= { error: signal.reason };
      void Promise.allSettled([this.close()]);
      this.#wake?.();
    };
    this.defer(onAbort(signal, abort));
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.aborted.error;
  }

  /** For the one reader of the last stage: resolves when `over` does, or on an abort. */
  untilAborted(over: Promise<void>): Promise<void> {
    // Racing against one lasting promise would leave a reaction on it for each wait.
    return new Promise((resolve) => {
      this.#wake = resolve;
      if (this.aborted) resolve();
      else void over.then(resolve);
    });
  }

  /** Runs every cleanup once, the latest first and each after the one before, even if one fails. */
  close(): Promise<void> {
    const rest = (): Promise<void> => this.#cleanUp();
    this.#closing = this.#closing?.then(rest, rest) ?? rest();
    return this.#closing;
  }

  async #cleanUp(): Promise<void> {
    const cleanup = this.#cleanups.pop();
    if (cleanup === undefined) return;
    try {
      await cleanup();
    } finally {
      await this.#cleanUp();
    }
  }
}
