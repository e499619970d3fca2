/** A worker's loop. */
import { createRequire } from 'node:module';
import { workerData } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { addon } from '../../addon.js';
import type { CallMessage, ReplyMessage, WorkerData } from '../messages.js';
import { Progress, ServiceHost } from '../service.js';
import { packThrown } from '../thrown.js';

const require = createRequire(import.meta.url);
const { move, transferableSymbol, valueSymbol }: typeof Piscina = require('piscina');
// Node.js remembers a failed import for good. Here, one that fails for want of descriptors fails only this start.
const host = await ServiceHost.load((workerData as WorkerData).service);
const NEVER = new Progress().cells;
let lastTurn: Promise<unknown> = Promise.resolve();

/** Serves calls strictly in turn, so that the service never changes under one, however often it awaits. */
export function receive(call: CallMessage): Promise<unknown> {
  lastTurn = lastTurn.then(() => serve(call)).catch((error): ReplyMessage => ({ thrown: packThrown(error) }));
  return lastTurn;
}

async function serve({ method, payload, cells }: CallMessage): Promise<unknown> {
  addon.setStopFlag(cells);
  // The cells go on to other calls, which must not stop a search that a timer of the user's module has begun.
  const { value, milliseconds, moved } = await host
    .call(method, payload, new Progress(cells))
    .finally(() => addon.setStopFlag(NEVER));
  // What a task printed would be lost if the pool closed, or the process ended, straight after its reply.
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
  const reply: ReplyMessage = { value, milliseconds };
  return moved.length > 0 ? move({ [transferableSymbol]: moved, [valueSymbol]: reply } as never) : reply;
}
