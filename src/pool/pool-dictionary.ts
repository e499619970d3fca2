import { checkObject, wrongType } from '../arguments.js';
import { checkKey } from '../dictionary/packed-keys.js';
import type { Key } from '../dictionary/types.js';
import { unpackThrown } from '../executor/thrown.js';
import type { DictionaryExecutor } from './dictionary-executor.js';
import type { QueriesRequest } from './messages.js';
import type { PoolDictionary, QueryMethod } from './types.js';

interface Call {
  query: QueriesRequest['queries'][number];
  resolve(answer: unknown): void;
  reject(error: unknown): void;
}

/** A message costs as much as a hundred lookups, so calls that are made together share one, up to this many. */
const CALLS_PER_MESSAGE = 128;

/** The queries of the dictionary `name`, run by `workers`. */
export function poolDictionary(workers: DictionaryExecutor, name: string): PoolDictionary<unknown, Key> {
  let gathered: Call[] = [];

  function flush(): void {
    const calls = gathered;
    gathered = [];
    workers.executor.beforeClose.delete(flush);
    const size = Math.min(Math.ceil(calls.length / workers.executor.threads), CALLS_PER_MESSAGE);
    for (let first = 0; first < calls.length; first += size) send(calls.slice(first, first + size));
  }

  function send(calls: Call[]): void {
    const payload: QueriesRequest = { dictionary: name, queries: calls.map(({ query }) => query) };
    workers
      .run('answer', payload, { kind: 'query' }, (reply) => reply)
      .then(
        ({ answers, failures }) => {
          for (const [index, thrown] of failures) calls[index].reject(unpackThrown(thrown));
          for (let i = 0; i < calls.length; i++) calls[i].resolve(answers[i]);
        },
        (error) => {
          for (const { reject } of calls) reject(error);
        },
      );
  }

  /** Arguments are copied now: the caller may change them, and one that cannot be cloned must not fail other calls. */
  function method<R>(query: QueryMethod, label: string, copy: (label: string, subject: unknown) => unknown = copyKey) {
    const takesOptions = ['fuzzy', 'complete', 'near', 'extract'].includes(query);
    return (subject: unknown, options?: unknown): Promise<R> =>
      new Promise((resolve, reject) => {
        workers.executor.checkOpen();
        const settings = takesOptions && options !== undefined ? copyOptions(options) : undefined;
        if (gathered.push({ query: [query, copy(label, subject), settings], resolve, reject }) > 1) return;
        workers.executor.beforeClose.add(flush);
        queueMicrotask(flush);
      });
  }

  return {
    get: method('get', 'key'),
    has: method('has', 'key'),
    getMany: method('getMany', 'keys', copyKeys),
    fuzzy: method('fuzzy', 'query'),
    complete: method('complete', 'prefix'),
    longestPrefix: method('longestPrefix', 'text'),
    near: method('near', 'key'),
    extract: method('extract', 'text'),
  };
}

/** Cloning a view would copy the whole buffer under it. */
function copyKey(label: string, key: unknown): Key {
  return typeof key === 'string' ? key : new Uint8Array(checkKey(label, key) as Uint8Array);
}

function copyKeys(label: string, keys: unknown): Key[] {
  if (!Array.isArray(keys)) throw wrongType(label, 'an array', keys);
  return Array.from(keys, (key, index) => (typeof key === 'string' ? key : copyKey(`${label}[${index}]`, key)));
}

function copyOptions(options: unknown): unknown {
  checkObject('options', options);
  try {
    return structuredClone({ ...(options as object) });
  } catch {
    throw wrongType('options', 'plain data', options);
  }
}
