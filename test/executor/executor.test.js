/** What file enrichment needs of the executor. The pool's and the jobs' tests cover the rest through their faces. */
import { createRequire } from 'node:module';
import { PassThrough } from 'node:stream';
import { threadId } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { Executor } from '../../dist/executor/executor.js';
import { inOrder, mapInOrder } from '../../dist/executor/in-order.js';
import { collect, range } from '../pool/support.js';

const module = new URL('./service.js', import.meta.url).href;
const { default: makeService, LineError } = createRequire(import.meta.url)('./service.js');

function executorOf({ callerWorks, ...options }) {
  const counts = new Int32Array(new SharedArrayBuffer(8));
  const plan = { factor: 3, counts };
  const executor = new Executor({ module, plan, callerService: callerWorks && (() => makeService(plan)), ...options });
  onTestFinished(() => executor.close());
  const scale = async (number, owner, milliseconds) =>
    (await executor.run('scale', { number, milliseconds }, { kind: 'batch', owner })).value;
  return { executor, counts, scale };
}

test('little work stays on the calling thread, whose service is made once and closed', async () => {
  const { executor, counts, scale } = executorOf({ threads: 4, callerWorks: true });
  const results = await collect(mapInOrder(executor, range(5), scale));
  await executor.close();
  expect(results).toEqual(range(5).map((n) => ({ product: 3 * n, thread: threadId })));
  expect([...counts]).toEqual([1, 1]);
});

test('more work starts one worker fewer than `threads`, and comes back in order from all', async () => {
  const { executor, counts, scale } = executorOf({ threads: 3, callerWorks: true });
  const threads = new Set();
  function* untilAllHaveWorked() {
    for (let n = 0; threads.size < 3; n++) yield n;
  }
  let count = 0;
  for await (const { product, thread } of mapInOrder(executor, untilAllHaveWorked(), (n, owner) =>
    scale(n, owner, n % 7),
  )) {
    expect(product).toBe(3 * count++);
    threads.add(thread);
  }
  expect(threads).toContain(threadId);
  expect(counts[0]).toBe(3);
});

test('results come while the source is silent', async () => {
  const { executor, scale } = executorOf({ threads: 1 });
  const source = new PassThrough({ objectMode: true });
  source.write(1);
  for await (const { product } of mapInOrder(executor, source, scale)) {
    if (product > 100) source.end(() => expect(product).toBe(243));
    else source.write(product);
  }
  expect(source.readableEnded).toBe(true);
});

test('an error crosses threads with its class, its cause and its fields', async () => {
  const { executor } = executorOf({ threads: 1 });
  const error = await executor.run('fail', undefined, { kind: 'batch' }).catch((thrown) => thrown);
  expect([error.constructor, error.cause.constructor]).toEqual([LineError, TypeError]);
  expect(error).toMatchObject({ message: 'bad line', code: 'E', line: 7 });
});

test('batches that are answered at once leave the event loop its turns', async () => {
  const { executor } = executorOf({ threads: 1 });
  const controller = new AbortController();
  function* endless() {
    for (;;) yield 0;
  }
  const handler = { run: (results) => ({ results }) };
  const stream = inOrder(executor, endless(), handler, { pace: { size: 100 }, signal: controller.signal });
  setTimeout(() => controller.abort('enough'), 1);
  await expect(collect(stream)).rejects.toBe('enough');
});
