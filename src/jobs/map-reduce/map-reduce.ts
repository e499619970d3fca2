import { checkObject, checkSignal, checkSource, optionsChecker, type Source } from '../../arguments.js';
import { Sorter } from '../../build/sorter.js';
import type { Path } from '../../dictionary/open.js';
import type { Key } from '../../dictionary/types.js';
import { checkThreads, Executor } from '../../executor/executor.js';
import { OrderedBatches } from '../../executor/ordered-batches.js';
import { AdaptivePace } from '../../executor/pace.js';
import { checkResourceLimits } from '../../executor/worker-options.js';
import { Snapshot } from '../../pool/snapshot.js';
import type { PoolOptions } from '../../pool/types.js';
import { checkWorker } from '../../pool/worker-module.js';
import { flatten } from '../../streams/batches.js';
import { Flow } from '../../streams/flow.js';
import type { Scope } from '../../streams/scope.js';
import { type Steps, Wait, wait } from '../../streams/steps.js';
import type { Pair } from '../pairs.js';
import { type Budget, checkBudget, JOB_OPTIONS, type JobOptions } from '../sort/options.js';
import { PairReader } from '../sort/pair-reader.js';
import { cutGroups } from './cut-groups.js';
import type { JobPlan } from './messages.js';
import { Phases } from './phases.js';
import type { MapReduceService } from './service.js';
import { blocksOf, Spools } from './spooled-pairs.js';

/** Options of `mapReduce`. */
export interface MapReduceOptions
  extends JobOptions,
    Partial<Pick<PoolOptions, 'dictionaries' | 'threads' | 'resourceLimits'>> {
  /**
   * The module that exports `map(record)`, which yields pairs; `reduce(key, values)`, which returns the key's result;
   * and perhaps `combine(key, values)`, which returns one value to stand for some of them. Each may be async.
   */
  worker: Path;
}

const checkOptions = optionsChecker<MapReduceOptions>('mapReduce', {
  ...JOB_OPTIONS,
  worker: true,
  dictionaries: true,
  threads: true,
  resourceLimits: true,
});

const SERVICE = new URL('./service.js', import.meta.url).href;

interface Settings extends Budget, Pick<PoolOptions, 'resourceLimits'> {
  dictionaries: object;
  threads: number;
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
  const budget = checkBudget(checkOptions(options));
  const { worker, dictionaries = {}, threads, signal } = options;
  const settings: Settings = {
    ...budget,
    dictionaries: checkObject('dictionaries', dictionaries),
    threads: checkThreads(threads),
    resourceLimits: checkResourceLimits(options.resourceLimits),
    signal: checkSignal(signal),
    module: checkWorker(worker),
  };
  return new Flow((scope) => flatten(run(records, settings, scope))) as Flow<Pair<K, V>>;
}

function* run(records: Source<unknown>, settings: Settings, scope: Scope): Steps<Iterable<Pair>> {
  const { module, threads, resourceLimits } = settings;
  scope.abortOn(settings.signal);
  const spools = new Spools(settings.tmpDir);
  scope.defer(() => spools.close());
  const sorter = new Sorter(settings.memoryBytes, settings.tmpDir);
  scope.defer(() => sorter.close());
  const snapshot = Snapshot.open(settings.dictionaries);
  scope.defer(() => snapshot.release());
  const plan: JobPlan = { module, listing: snapshot.listing };
  const executor = new Executor<MapReduceService>({ module: SERVICE, plan, threads, resourceLimits });
  scope.defer(() => executor.close({ force: true }));
  executor.start();
  const phases = new Phases(executor, module, spools);

  for (const mapped of new OrderedBatches(
    executor,
    records,
    phases.mapping(),
    new AdaptivePace(records, threads),
    scope,
  )) {
    if (mapped instanceof Wait) {
      yield mapped;
      continue;
    }
    for (const block of blocksOf(mapped)) yield* wait(sorter.write(block));
    spools.giveBack(mapped.spool);
  }

  // It starts from single groups, since a job may have only a few, and each may be slow.
  const pace = new AdaptivePace([], threads);
  const groups = cutGroups(sorter, spools, pace);
  const reader = new PairReader(phases.book);
  for (const reduced of new OrderedBatches(executor, groups, phases.reducing(pace), { size: 1 }, scope)) {
    if (reduced instanceof Wait) {
      yield reduced;
      continue;
    }
    for (const block of blocksOf(reduced)) yield reader.pairs(block);
    spools.giveBack(reduced.spool);
  }
}
