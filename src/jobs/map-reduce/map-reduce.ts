import { checkInteger, checkObject, checkSignal, checkSource, type Source } from '../../arguments.js';
import { Sorter } from '../../build/sorter.js';
import type { Path } from '../../dictionary/open.js';
import type { Key } from '../../dictionary/types.js';
import { AdaptivePace } from '../../pool/pace.js';
import { Pipeline, type Stage } from '../../pool/pipeline.js';
import type { PoolOptions } from '../../pool/types.js';
import { checkWorker } from '../../pool/worker-module.js';
import { Workers } from '../../pool/workers.js';
import { flatten } from '../flow/batches.js';
import { Flow } from '../flow/flow.js';
import { awaitEach, type Scope } from '../flow/steps.js';
import type { Pair } from '../pairs.js';
import { type Budget, checkBudget, type SpillOptions } from '../sort/options.js';
import { PairReader } from '../sort/pair-reader.js';
import { type Cut, cutGroups } from './cut-groups.js';
import type { Parcel } from './messages.js';
import { blocksOf, Spools } from './parcels.js';
import { Tasks } from './tasks.js';

/** Options of `mapReduce`. */
export interface MapReduceOptions extends SpillOptions, Partial<Pick<PoolOptions, 'dictionaries' | 'threads'>> {
  /**
   * The module that exports `map(record)`, which yields pairs; `reduce(key, values)`, which returns the key's result;
   * and perhaps `combine(key, values)`, which returns one value to stand for some of them. Each may be async.
   */
  worker: Path;
  /** Stops the job, whose output then rejects with the signal's reason. */
  signal?: AbortSignal;
}

interface Settings extends Budget, Pick<PoolOptions, 'dictionaries' | 'threads'> {
  module: string;
  signal: AbortSignal | undefined;
}

/**
 * Maps records to pairs and reduces each key's values, both on all cores, with a sort in between that spills to disk.
 * The results come in key order, and `reduce` sees a key's values in the order of the records. The work starts when
 * the output is first read. `lookaside stream` runs the same module on a cluster.
 *
 * @example
 * const counts = mapReduce(texts, { worker: 'count-places.js', dictionaries: { places: 'places.dict' } });
 * for await (const [place, count] of counts) console.log(place, count);
 */
export function mapReduce<V = unknown, K extends Key = string>(
  records: Source<unknown>,
  options: MapReduceOptions,
): AsyncIterable<Pair<K, V>> {
  checkSource('records', records);
  const budget = checkBudget(options);
  const { worker, dictionaries = {}, threads, signal } = options;
  const settings: Settings = {
    ...budget,
    dictionaries: checkObject('dictionaries', dictionaries),
    threads: threads === undefined ? undefined : checkInteger('threads', threads, 1),
    signal: checkSignal(signal),
    module: checkWorker(worker),
  };
  return new Flow((scope) => flatten(awaitEach(run(records, settings, scope), scope))) as Flow<Pair<K, V>>;
}

async function* run(records: Source<unknown>, settings: Settings, scope: Scope): AsyncGenerator<Iterable<Pair>, void> {
  const { signal } = settings;
  signal?.throwIfAborted();
  const spools = new Spools(settings.tmpDir);
  scope.defer(() => spools.close());
  const sorter = new Sorter(settings.memoryBytes, settings.tmpDir);
  scope.defer(() => sorter.close());
  const workers = new Workers(settings.dictionaries, settings.threads);
  const tasks = new Tasks(workers, settings.module, spools);
  scope.defer(() => {
    tasks.cancel();
    return workers.close();
  });

  const mapping: Stage<unknown, Parcel> = { run: (batch, before) => tasks.map({ records: batch, before }) };
  const mapPace = new AdaptivePace(records, workers.threads);
  for await (const parcel of new Pipeline(workers, records, mapping, mapPace, signal)) {
    for (const block of blocksOf(parcel)) await sorter.write(block);
    spools.giveBack(parcel.spool);
  }

  const book = JSON.stringify([...tasks.book]);
  // It starts from single groups, since a job may have only a few, and each may be slow.
  const pace = new AdaptivePace([], workers.threads);
  const reducing: Stage<Cut, Parcel> = {
    async run([{ groups, count }]) {
      const { results, milliseconds = 0 } = await tasks.reduce({ groups, book }, count);
      spools.giveBack(groups.spool);
      pace.observe(count, milliseconds);
      return { results };
    },
  };
  const reader = new PairReader(tasks.book);
  for await (const parcel of new Pipeline(workers, cutGroups(sorter, spools, pace), reducing, { size: 1 }, signal)) {
    for (const block of blocksOf(parcel)) yield reader.pairs(block);
    spools.giveBack(parcel.spool);
  }
}
