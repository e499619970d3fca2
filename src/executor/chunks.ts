/**
 * Chunks of bytes through an executor. They and their outputs cross between threads in a few shared buffers that go
 * round. Transferring fresh ones would cost page faults and collections, and a thread's first transfer makes V8 check
 * all its typed arrays from then on.
 */
import type { Executor } from './executor.js';
import { mapInOrder } from './in-order.js';
import { copyInto, type SharedBytes } from './slot.js';

/** What `run` makes of each chunk, in order. A chunk and its `output` last until the next is asked for. */
export async function* mapChunks<R extends { output?: SharedBytes }>(
  executor: Executor,
  chunks: AsyncIterable<Buffer>,
  run: (chunk: SharedBytes, owner: object) => Promise<R>,
  signal: AbortSignal | undefined,
): AsyncGenerator<{ chunk: SharedBytes; result: R }> {
  const freeSlots: SharedArrayBuffer[] = [];
  async function* sharedChunks(): AsyncGenerator<SharedBytes> {
    for await (const chunk of chunks) yield copyInto(freeSlots.pop(), 0, chunk);
  }
  const withChunk = async (chunk: SharedBytes, owner: object) => ({ chunk, result: await run(chunk, owner) });
  for await (const done of mapInOrder(executor, sharedChunks(), withChunk, signal)) {
    yield done;
    freeSlots.push((done.result.output ?? done.chunk).buffer);
  }
}
