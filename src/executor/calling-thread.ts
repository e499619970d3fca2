import { setImmediate } from 'node:timers/promises';
import type { Call } from './call.js';
import { Progress, ServiceHost } from './service.js';

/** The calling thread as one of an executor's threads. It takes the calls that no worker has room for. */
export class CallingThread {
  /** The time that it has spent on calls. */
  milliseconds = 0;
  readonly #take: () => Call | undefined;
  readonly #progress = new Progress();
  readonly #host: ServiceHost;
  #working = false;

  /** `take` gives the next call, if one is waiting. */
  constructor(makeService: () => object, take: () => Call | undefined) {
    this.#host = new ServiceHost(makeService);
    this.#take = take;
  }

  /** Works until no call is waiting. */
  async work(): Promise<void> {
    if (this.#working) return;
    this.#working = true;
    for (;;) {
      // In this turn of the event loop the workers' replies arrive, and they get the first pick of what is waiting.
      await setImmediate();
      const call = this.#take();
      if (call === undefined) break;
      try {
        const result = await this.#host.call(call.method, call.payload, this.#progress);
        this.milliseconds += result.milliseconds;
        call.resolve(result);
      } catch (error) {
        call.reject(error);
      }
    }
    this.#working = false;
  }

  close(): void {
    this.#host.close();
  }
}
