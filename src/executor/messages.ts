/** What passes between an executor and its workers. */
import type { ServiceSource, Timed } from './service.js';
import type { Thrown } from './thrown.js';

/** Asks a worker to call a method of its service. */
export interface CallMessage {
  method: string;
  payload: unknown;
  /** Those of the call's `Progress`. */
  cells: Int32Array;
}

/** A worker's answer. Errors travel as data, because cloning one drops its class and its code. */
export type ReplyMessage = Timed<unknown> | { thrown: Thrown };

/** What a worker is started with. */
export interface WorkerData {
  /** The URL of worker/serve.js, or of its copy in the command's bundle. */
  loop: string;
  service: ServiceSource;
}
