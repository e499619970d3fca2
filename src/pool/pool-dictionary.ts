import { isDate, isUint8Array } from 'node:util/types';
import { checkIterable, checkSignal, optionsChecker, wrongType } from '../arguments.js';
import { joinKey, withEmptyParts } from '../dictionary/key-parts.js';
import { SEARCH_OPTIONS, type SearchMethod } from '../dictionary/search-options.js';
import type { AnyKey } from '../dictionary/types.js';
import { weightsOf } from '../link/model.js';
import type { DictionaryExecutor } from './dictionary-executor.js';
import type { Query } from './messages.js';
import { QueryBatcher } from './query-batcher.js';
import type { PoolDictionary } from './types.js';

type Options = Record<string, unknown>;

/** The checks run on this thread, where the program can hear their warnings. */
const checks = new Map(
  Object.entries(SEARCH_OPTIONS).map(([method, names]) => [
    method,
    optionsChecker<Options>(method, { ...names, signal: true }),
  ]),
);

/**
 * The queries of the dictionary `name`, run by `workers`. Arguments are copied at the call: the caller may change them,
 * and one that cannot be cloned must not fail the queries that travel with it.
 */
export function poolDictionary(workers: DictionaryExecutor, name: string): PoolDictionary<unknown, AnyKey> {
  const batcher = new QueryBatcher(workers, name);

  function copyKey(label: string, key: unknown): unknown {
    if (typeof key === 'string') return key;
    joinKey(label, key, workers.snapshot.reader(name).description);
    return Array.isArray(key) ? key.map(copyPart) : copyPart(key);
  }

  function copyKeys(label: string, keys: unknown): unknown[] {
    if (!Array.isArray(keys)) throw wrongType(label, 'an array', keys);
    return Array.from(keys, (key, index) => (typeof key === 'string' ? key : copyKey(`${label}[${index}]`, key)));
  }

  function copyRecords(label: string, records: unknown): unknown[] {
    return copyKeys(label, Array.from(checkIterable(label, records as Iterable<unknown>), withEmptyParts));
  }

  function lookup<R>(method: Query[0], label: string, copy = copyKey) {
    return (subject: unknown): Promise<R> =>
      new Promise((resolve, reject) => {
        workers.executor.checkOpen();
        batcher.add([method, copy(label, subject), undefined], undefined, resolve, reject);
      });
  }

  function search<R>(method: SearchMethod, label: string, copy = copyKey) {
    return (subject: unknown, given?: unknown): Promise<R> =>
      new Promise((resolve, reject) => {
        workers.executor.checkOpen();
        // As the callback of an array's `map`, the one search without options of its own is given an index.
        const absent = given === undefined || (method === 'longestPrefix' && typeof given === 'number');
        const options = absent ? undefined : checks.get(method)?.(given as Options);
        const query: Query = [method, copy(label, subject), options && copyOptions(method, options)];
        batcher.add(query, checkSignal(options?.signal), resolve, reject);
      });
  }

  return {
    get: lookup('get', 'key'),
    has: lookup('has', 'key'),
    getMany: lookup('getMany', 'keys', copyKeys),
    fuzzy: search('fuzzy', 'query'),
    similar: search('similar', 'query'),
    link: search('link', 'key', (label, record) => copyKey(label, withEmptyParts(record))),
    learn: lookup('learn', 'keys', copyRecords),
    complete: search('complete', 'prefix'),
    completeWords: search('completeWords', 'text'),
    longestPrefix: search('longestPrefix', 'text'),
    near: search('near', 'key'),
    extract: search('extract', 'text'),
  };
}

function copyPart(part: unknown): unknown {
  // Cloning a view would copy the whole buffer under it.
  if (isUint8Array(part)) return new Uint8Array(part);
  return isDate(part) ? new Date(part) : part;
}

/** Those that the search knows. The worker checks their values. */
function copyOptions(method: SearchMethod, options: Options): Options {
  const copy: Options = {};
  for (const name in SEARCH_OPTIONS[method]) {
    const value = options[name];
    if (value === undefined) continue;
    if (name === 'model' && value !== 'none') weightsOf(name, value);
    else if (Object(value) === value || typeof value === 'symbol') throw wrongType(name, 'a plain value', value);
    copy[name] = typeof value === 'object' ? structuredClone(value) : value;
  }
  return copy;
}
