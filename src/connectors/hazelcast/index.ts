import type { Client } from 'hazelcast-client';
import { checkInteger, checkName, checkSource, optionsChecker, type Source, wrongType } from '../../arguments.js';
import { BATCH_SIZE } from '../batches.js';
import { readPairs } from './read.js';
import { writePairs } from './write.js';

/** Options of {@link readMap} and {@link writeMap}. */
export interface MapOptions {
  /** Entries per request. Default: 1,000. */
  batchSize?: number;
}

const checkReadOptions = optionsChecker<MapOptions>('readMap', { batchSize: true });
const checkWriteOptions = optionsChecker<MapOptions>('writeMap', { batchSize: true });

/**
 * The pairs of the Hazelcast map `name`, in no particular order, ready for `build`. Only a few batches are held at a
 * time, however large the map is. Each pass over the result reads the map anew.
 *
 * A key that is neither text nor bytes arrives as its text. A `Long` value arrives as a `bigint`; JSON, Compact and
 * Portable values arrive as plain objects. An entry that stays in the map throughout arrives exactly once.
 *
 * @example
 * await build('cities.dict', readMap(client, 'cities'), { kind: 'hash' });
 */
export function readMap<V = unknown>(
  client: Client,
  name: string,
  options: MapOptions = {},
): AsyncIterable<[key: string | Uint8Array, value: V]> {
  const batchSize = checkArguments(client, name, checkReadOptions(options));
  return {
    [Symbol.asyncIterator]: () => readPairs(client, name, batchSize) as AsyncGenerator<[string | Uint8Array, V]>,
  };
}

/**
 * Puts `pairs` into the Hazelcast map `name` in batches, and resolves to the number written. A `bigint` is stored as a
 * `Long` where it fits, and a plain object as JSON. It is no transaction: a failure says how many were written.
 */
export async function writeMap(
  client: Client,
  name: string,
  pairs: Source<readonly [key: unknown, value: unknown]>,
  options: MapOptions = {},
): Promise<number> {
  const batchSize = checkArguments(client, name, checkWriteOptions(options));
  return writePairs(client, name, checkSource('pairs', pairs), batchSize);
}

/** Checks what both functions take, and returns the batch size. */
function checkArguments(client: Client, name: string, options: MapOptions): number {
  if (typeof client?.getMap !== 'function') throw wrongType('client', 'a connected Hazelcast client', client);
  checkName('name', name);
  const { batchSize = BATCH_SIZE } = options;
  return checkInteger('batchSize', batchSize, 1);
}
