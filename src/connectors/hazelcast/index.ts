import type { Client } from 'hazelcast-client';
import { checkInteger, checkName, checkSource, optionsChecker, type Source, wrongType } from '../../arguments.js';
import { BATCH_SIZE } from '../batches.js';
import type { Target } from './collections.js';
import { readPairs } from './read.js';
import { writePairs } from './write.js';

/** Options of {@link readMap}, {@link writeMap}, {@link readCache} and {@link writeCache}. */
export interface MapOptions {
  /** Entries per request. Default: 1,000. */
  batchSize?: number;
}

const checker = (owner: string) => optionsChecker<MapOptions>(owner, { batchSize: true });
const CHECKS = {
  readMap: checker('readMap'),
  writeMap: checker('writeMap'),
  readCache: checker('readCache'),
  writeCache: checker('writeCache'),
};

/**
 * The pairs of the Hazelcast map `name`, in no particular order, ready for `build`. Only a few batches are held at a
 * time, however large the map is. Each pass over the result reads the map anew.
 *
 * A key that is neither text nor bytes arrives as its text. A `Long` value arrives as a `bigint`; JSON, Compact,
 * Portable and Java's maps arrive as plain objects. An entry that stays in the map throughout arrives exactly once.
 *
 * @example
 * await build('cities.dict', readMap(client, 'cities'), { kind: 'hash' });
 */
export function readMap<V = unknown>(
  client: Client,
  name: string,
  options: MapOptions = {},
): AsyncIterable<[key: string | Uint8Array, value: V]> {
  return read(client, { kind: 'map', name }, checkArguments('readMap', client, name, options));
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
  const batchSize = checkArguments('writeMap', client, name, options);
  return writePairs(client, { kind: 'map', name }, checkSource('pairs', pairs), batchSize);
}

/** As {@link readMap}, for the JCache cache `name`. One that does not exist is `NOT_FOUND`. */
export function readCache<V = unknown>(
  client: Client,
  name: string,
  options: MapOptions = {},
): AsyncIterable<[key: string | Uint8Array, value: V]> {
  return read(client, { kind: 'cache', name }, checkArguments('readCache', client, name, options));
}

/** As {@link writeMap}, for the JCache cache `name`. One that does not exist is `NOT_FOUND`. */
export async function writeCache(
  client: Client,
  name: string,
  pairs: Source<readonly [key: unknown, value: unknown]>,
  options: MapOptions = {},
): Promise<number> {
  const batchSize = checkArguments('writeCache', client, name, options);
  return writePairs(client, { kind: 'cache', name }, checkSource('pairs', pairs), batchSize);
}

function read<V>(client: Client, target: Target, batchSize: number): AsyncIterable<[string | Uint8Array, V]> {
  return {
    [Symbol.asyncIterator]: () => readPairs(client, target, batchSize) as AsyncGenerator<[string | Uint8Array, V]>,
  };
}

/** Checks what all four functions take, and returns the batch size. */
function checkArguments(caller: keyof typeof CHECKS, client: Client, name: string, options: MapOptions): number {
  if (typeof client?.getMap !== 'function') throw wrongType('client', 'a connected Hazelcast client', client);
  checkName('name', name);
  const { batchSize = BATCH_SIZE } = CHECKS[caller](options);
  return checkInteger('batchSize', batchSize, 1);
}
