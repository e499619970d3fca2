import { optionsChecker } from '../arguments.js';
import { HeaderWatch } from './read/header-watch.js';
import { type Input, readInput } from './read/input.js';
import { listFiles } from './read/listing.js';
import { objectsOf } from './read/objects.js';
import { checkReading, READ_OPTIONS, type Reading } from './reading.js';
import type { Inputs, ReadOptions } from './types.js';

const checkOptions = optionsChecker<ReadOptions>('readRecords', READ_OPTIONS);

/**
 * Reads the records of files as objects, however many there are. The cells of a table stay text, and a plain line is
 * `{ key }`. Nothing is opened before the first record is asked for, and leaving the loop closes it.
 *
 * @example
 * for await (const order of pool.enrich(readRecords(['orders.csv']), lookups)) console.log(order);
 */
export function readRecords<T extends object = Record<string, unknown>>(
  inputs: Inputs,
  options: ReadOptions = {},
): AsyncIterableIterator<T> {
  return recordsOf(checkReading(inputs, checkOptions(options))) as AsyncIterableIterator<T>;
}

async function* recordsOf({ paths, options }: Reading): AsyncGenerator<object> {
  const headers = new HeaderWatch(options);
  const read = (input: Input) => {
    headers.see(input);
    return objectsOf(input, options);
  };
  for (const file of await listFiles(paths, options)) {
    for await (const batch of readInput(file, headers.options, read)) {
      for (const record of batch) {
        options.signal?.throwIfAborted();
        yield record;
      }
    }
  }
}
