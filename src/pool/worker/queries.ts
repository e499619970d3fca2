/** The workers' side of `pool.dictionary`. */
import { loader } from '../../dictionary/loader.js';
import type { Progress } from '../../executor/service.js';
import { packThrown } from '../../executor/thrown.js';
import type { QueriesReply, QueriesRequest } from '../messages.js';
import { boxTexts } from '../repeated-text.js';

/** Answers the queries in order, until it is cancelled. They come from different callers, so each fails alone. */
export function answer({ dictionary, queries }: QueriesRequest, progress: Progress): QueriesReply {
  const target = loader.get(dictionary);
  const answers: unknown[] = [];
  const failures: QueriesReply['failures'] = new Map();
  for (const [method, subject, options] of queries) {
    if (progress.cancelled) break;
    try {
      const found = target[method](subject as never, options as never);
      answers.push(method === 'getMany' ? boxTexts(found as unknown[]) : found);
    } catch (error) {
      if (!progress.cancelled) failures.set(answers.push(undefined) - 1, packThrown(error));
    }
  }
  return { answers, failures };
}
