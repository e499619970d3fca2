import { setImmediate } from 'node:timers/promises';
import { checkFunction, checkSignal, checkSource, optionsChecker, type Source } from '../arguments.js';
import { Sorter } from '../build/sorter.js';
import type { Key } from '../dictionary/types.js';
import { flatten } from '../streams/batches.js';
import { forEach } from '../streams/flow.js';
import type { Scope } from '../streams/scope.js';
import { type Steps, Wait, wait } from '../streams/steps.js';
import { Groups } from './groups/groups.js';
import type { GroupSorted } from './groups/types.js';
import { checkPair, type Pair, placed } from './pairs.js';
import { checkBudget, JOB_OPTIONS, type JobOptions } from './sort/options.js';
import type { Order } from './sort/order.js';
import { PairReader } from './sort/pair-reader.js';
import { PairWriter } from './sort/pair-writer.js';

/** Options of `groupSort`. */
export interface GroupSortOptions<V = unknown> extends JobOptions {
  /** What a key's values are ordered by. Ties, and by default all values, keep their input order. */
  orderBy?: (value: V) => Order;
}

const checkOptions = optionsChecker<GroupSortOptions<never>>('groupSort', { ...JOB_OPTIONS, orderBy: true });

/**
 * Sorts pairs by key, and each key's values by `orderBy`, however many there are. The work starts when the result is
 * first read.
 *
 * @example
 * const byTicker = groupSort(quotes, { orderBy: (quote) => quote.time });
 * for await (const [ticker, latest] of byTicker.reduceLeftByKey((_, quote) => quote)) console.log(ticker, latest);
 */
export function groupSort<K extends Key, V>(
  pairs: Source<readonly [K, V]>,
  options: GroupSortOptions<V> = {},
): GroupSorted<K, V> {
  checkSource('pairs', pairs);
  const budget = checkBudget(checkOptions(options));
  const signal = checkSignal(options.signal);
  const orderBy = options.orderBy === undefined ? undefined : checkFunction('orderBy', options.orderBy);
  function* sort(scope: Scope): Steps<Iterable<Pair<K, V>>> {
    scope.abortOn(signal);
    const sorter = new Sorter(budget.memoryBytes, budget.tmpDir);
    scope.defer(() => sorter.close());
    const reader = yield* wait(fill(sorter, pairs, orderBy, scope.closingSignal()));
    for (let records = yield* wait(sorter.read()); records !== undefined; records = yield* wait(sorter.read())) {
      yield reader.pairs(records) as Iterable<Pair<K, V>>;
      yield new Wait(setImmediate());
    }
  }
  return new Groups((scope) => flatten(sort(scope)), budget, orderBy);
}

async function fill<V>(
  sorter: Sorter,
  pairs: Source<unknown>,
  orderBy: ((value: V) => Order) | undefined,
  signal: AbortSignal,
): Promise<PairReader> {
  const writer = new PairWriter();
  const flush = async (): Promise<void> => {
    // Timers get their turn here, even if neither the source nor the sorter ever waits.
    await setImmediate();
    await sorter.write(writer.out.written());
    writer.out.clear();
  };
  let row = 0;
  const add = (item: unknown): Promise<void> | undefined => {
    row++;
    try {
      const pair = checkPair(item);
      writer.add(pair[0], pair[1], orderBy !== undefined, orderBy?.(pair[1] as V));
    } catch (error) {
      throw placed(`Cannot sort row ${row}`, error);
    }
    return writer.full ? flush() : undefined;
  };
  await forEach(pairs, add, signal);
  await flush();
  return new PairReader(writer.book);
}
