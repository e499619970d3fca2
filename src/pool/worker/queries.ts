/** The workers' side of `enrich` and `pool.dictionary`. */
import { MappedDictionary } from '../../dictionary/dictionary.js';
import { loader } from '../../dictionary/loader.js';
import { type KeysRequest, Moved, type QueriesReply, type QueriesRequest } from '../messages.js';
import { packThrown } from '../thrown.js';

/** A buffer of rows for each batch of keys. */
export function lookUp(requests: KeysRequest[]): Moved<ArrayBuffer[]> {
  const buffers = requests.map(({ dictionary, keys, match, maxEdits }) =>
    MappedDictionary.readerOf(loader.get(dictionary)).lookUp(keys, match, maxEdits).detach(),
  );
  return new Moved(buffers, buffers);
}

/** Answers each query. They come from different callers, so each fails alone. */
export function answer({ dictionary, queries }: QueriesRequest): QueriesReply {
  const target = loader.get(dictionary);
  const failures: QueriesReply['failures'] = new Map();
  const answers = queries.map(([method, subject, options], index) => {
    try {
      return target[method](subject as never, options as never);
    } catch (error) {
      failures.set(index, packThrown(error));
      return undefined;
    }
  });
  return { answers, failures };
}
