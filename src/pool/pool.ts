import { checkInteger, checkName, checkSignal, checkSource, optionsChecker, type Source } from '../arguments.js';
import type { AnyKey } from '../dictionary/types.js';
import { checkWatch } from '../dictionary/watch.js';
import { inOrder } from '../executor/in-order.js';
import { AdaptivePace, DEFAULT_BATCH_SIZE, type Pace } from '../executor/pace.js';
import { checkResourceLimits } from '../executor/worker-options.js';
import { DictionaryExecutor } from './dictionary-executor.js';
import type { PoolDictionaries } from './dictionary-types.js';
import { Enrichment } from './enrich.js';
import type { Lookup } from './enriched.js';
import { checkLookups } from './lookups.js';
import { poolDictionary } from './pool-dictionary.js';
import { TaskHandler } from './task.js';
import type { MapOptions, Pool, PoolDictionary, PoolOptions, StreamOptions } from './types.js';
import { checkWorker } from './worker-module.js';

const checkPoolOptions = optionsChecker<PoolOptions>('createPool', {
  dictionaries: true,
  worker: true,
  threads: true,
  batchSize: true,
  resourceLimits: true,
  watch: true,
});
const checkEnrichOptions = optionsChecker<StreamOptions>('enrich', { signal: true });
const checkMapOptions = optionsChecker<MapOptions>('map', { task: true, signal: true });

/**
 * Starts worker threads that share the dictionaries' mappings. While idle, they do not keep the process alive.
 *
 * @example
 * const pool = createPool({ dictionaries: { cities: 'cities.dict' } });
 * for await (const order of pool.enrich(orders, [{ dictionary: 'cities', on: 'town', as: 'city', match: 'fuzzy' }])) {
 *   console.log(order.city_key, order.city);
 * }
 * await pool.close();
 */
export function createPool<D extends PoolDictionaries = PoolDictionaries>(
  options: PoolOptions<D>,
): Pool<D> & AsyncDisposable {
  // As an intersection the result is compared by its members, and so fits wherever a pool of other names did.
  const { dictionaries, worker, threads, batchSize } = checkPoolOptions(options);
  if (batchSize !== undefined) checkInteger('batchSize', batchSize, 1);
  const module = worker === undefined ? undefined : checkWorker(worker);
  const resourceLimits = checkResourceLimits(options.resourceLimits);
  const watch = checkWatch(options.watch);
  const workers = new DictionaryExecutor(dictionaries, { threads, resourceLimits });
  if (watch) workers.watch(watch);
  const { executor } = workers;
  const queried = new Map<string, PoolDictionary<unknown, AnyKey>>();

  function paceFor(records: Source<unknown>, batched = false): Pace {
    // A task that takes arrays may cost the same for any size, as a request to a database does. Timing it would mislead.
    if (batched || batchSize !== undefined) return { size: batchSize ?? DEFAULT_BATCH_SIZE };
    return new AdaptivePace(records, executor.threads);
  }

  function runTask<R>(records: Source<unknown>, settings: MapOptions, batched: boolean): AsyncIterableIterator<R> {
    const { task = 'default', signal } = checkMapOptions(settings);
    checkSource('records', records);
    if (module === undefined) throw new TypeError('map and mapBatches need a module: pass `worker` to createPool');
    const handler = new TaskHandler<R>(workers, { module, task: checkName('task', task), batched });
    return inOrder(executor, records, handler, { pace: paceFor(records, batched), signal: checkSignal(signal) });
  }

  return {
    enrich(records: Source<object>, lookups: readonly Lookup[], settings: StreamOptions = {}) {
      const signal = checkSignal(checkEnrichOptions(settings).signal);
      checkSource('records', records);
      const handler = new Enrichment(workers, checkLookups(lookups));
      return inOrder(executor, records, handler, { pace: paceFor(records), signal });
    },
    map: (records, settings = {}) => runTask(records, settings, false),
    mapBatches: (records, settings = {}) => runTask(records, settings, true),
    dictionary(name: string): unknown {
      workers.snapshot.reader(name);
      if (!queried.has(name)) queried.set(name, poolDictionary(workers, name));
      return queried.get(name);
    },
    reload: (name, path) => workers.reload(name, path),
    close: () => workers.close(),
    [Symbol.asyncDispose]: () => workers.close(),
  } as Pool<D>;
}
