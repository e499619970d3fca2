/** The workers' side of `map` and `mapBatches`. */
import { fileURLToPath } from 'node:url';
import { Serializer } from 'node:v8';
import { isThenable, show } from '../../arguments.js';
import { LookasideError, messageOf } from '../../errors.js';
import type { Progress } from '../../executor/service.js';
import { findUncloneable, packThrown } from '../../executor/thrown.js';
import type { TaskReply, TaskRequest } from '../messages.js';
import { loadWorker } from '../worker-module.js';

type UserTask = (input: unknown) => unknown;

/** Runs the user's task over a batch, up to the first failure. */
export async function runTask(request: TaskRequest, progress: Progress): Promise<TaskReply> {
  const { records, batched } = request;
  const task = await findTask(request, progress);
  let results: unknown[] = [];
  let failure: TaskReply['failure'];
  try {
    if (!batched) {
      while (results.length < records.length && !progress.cancelled) {
        progress.begun = results.length + 1;
        const result = task(records[results.length]);
        results.push(isThenable(result) ? await result : result);
      }
    } else if (!progress.cancelled) {
      progress.begun = records.length;
      const returned = await task(records);
      if (Array.isArray(returned)) results = returned;
      else failure = { problem: `it must return an array, not ${show(returned)}`, begun: progress.begun };
    }
  } catch (error) {
    const problem = error instanceof Error ? error.message : show(error);
    failure = { problem, begun: progress.begun, thrown: packThrown(error) };
  }
  return pack(request, results, failure);
}

async function findTask({ module, task }: TaskRequest, progress: Progress): Promise<UserTask> {
  const exports = await loadWorker(module).catch((error) => {
    // Node.js remembers a failed import for good, though its cause, such as a want of descriptors, may pass.
    progress.workerSpoilt = true;
    throw error;
  });
  if (typeof exports[task] === 'function') return exports[task] as UserTask;
  const names = Object.keys(exports).filter((name) => typeof exports[name] === 'function');
  throw new LookasideError(
    'TASK_FAILED',
    `${fileURLToPath(module)} exports no function ${show(task)}. It exports ${names.map(show).join(', ') || 'none'}.`,
  );
}

/** Serialises the results here, because a reply that Piscina cannot clone brings the worker down. */
function pack(request: TaskRequest, results: unknown[], failure: TaskReply['failure']): TaskReply {
  try {
    const serializer = new Serializer();
    serializer.writeHeader();
    serializer.writeValue(results);
    return { results: serializer.releaseBuffer(), failure };
  } catch {
    const bad = findUncloneable(results);
    // Shared memory, a Blob and the like can be posted although they cannot be serialised.
    if (!bad) return { results, failure };
    const problem = `its result cannot be sent between threads (${messageOf(bad.error)}). Return plain data.`;
    const begun = request.batched ? 1 : bad.index + 1;
    return { results: results.slice(0, bad.index), failure: { problem, begun, thrown: packThrown(bad.error) } };
  }
}
