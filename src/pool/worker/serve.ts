/** A worker's loop: it follows the pool's dictionaries, and calls the functions that requests name. */
import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { adopt } from '../../dictionary/loader.js';
import { openReader } from '../../dictionary/open.js';
import { type Listed, Moved, type Reply, type Request } from '../messages.js';
import { packThrown } from '../thrown.js';

type Functions = Record<string, (payload: unknown) => unknown>;

const { move, transferableSymbol, valueSymbol }: typeof Piscina = createRequire(import.meta.url)('piscina');
const modules = new Map<string, Functions>();
/** By name, the `Listed` that is open here, as JSON. */
const adopted = new Map<string, string>();
let currentListing = '';
let lastTurn: Promise<unknown> = Promise.resolve();

/** Serves requests strictly in turn, so that the dictionaries never change under a task, however often it awaits. */
export function receive(request: Request): Promise<unknown> {
  lastTurn = lastTurn.then(() => serve(request)).catch((error): Reply => ({ thrown: packThrown(error) }));
  return lastTurn;
}

async function serve({ listing, call }: Request): Promise<unknown> {
  if (listing !== currentListing) moveTo(listing);
  if (!call) return { value: undefined, milliseconds: 0 } satisfies Reply;
  const functions: Functions = modules.get(call.module) ?? (await import(call.module));
  modules.set(call.module, functions);

  const start = performance.now();
  const result = await functions[call.name](call.payload);
  const reply: Reply = {
    value: result instanceof Moved ? result.value : result,
    milliseconds: performance.now() - start,
  };
  // What a task printed would be lost if the pool closed, or the process ended, straight after its reply.
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
  return result instanceof Moved
    ? move({ [transferableSymbol]: result.buffers, [valueSymbol]: reply } as never)
    : reply;
}

function moveTo(listing: string): void {
  // If one of them fails to open, this thread is at neither listing.
  currentListing = '';
  for (const listed of JSON.parse(listing) as Listed[]) {
    const [name, handle, options] = listed;
    const text = JSON.stringify(listed);
    if (adopted.get(name) !== text) adopt(name, openReader(handle, options));
    adopted.set(name, text);
  }
  currentListing = listing;
}
