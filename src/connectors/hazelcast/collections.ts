// A map and a cache behind one face. Both are read with the members' own cursor. The public alternative for a map,
// `keySet` and `getAll`, holds every key, and misses those whose Java type JavaScript lacks: an Integer would be asked
// for as a Double.
import type { Client } from 'hazelcast-client';
import { LookasideError, messageOf } from '../../errors.js';
import { type Invocations, internalsOf, SchemaNotReplicatedError } from './client.js';
import {
  cacheConfigRequest,
  cachePutRequest,
  cacheSizeRequest,
  type Data,
  decodeSize,
  hasConfig,
  type Message,
  pageRequest,
} from './protocol.js';

/** A map or a cache, by name. */
export interface Target {
  kind: 'map' | 'cache';
  name: string;
}

/** What reads and writes need of a map or a cache. */
export interface Collection {
  size(): Promise<number>;
  /** Gives `handler` the page of `partition` that follows `pointers`. */
  fetch<T>(partition: number, pointers: Buffer, batchSize: number, handler: (page: Message) => T): Promise<T>;
  putAll(pairs: [unknown, unknown][]): Promise<void>;
}

/** What the client's map has beyond `IMap`. */
interface MapProxy {
  encodeInvokeOnPartition<T>(
    codec: { encodeRequest(name: string): Message },
    partition: number,
    handler: (response: Message) => T,
  ): Promise<T>;
}

/** The default `CacheManager` puts this before the name of each of its caches. */
const CACHE_PREFIX = '/hz/';

/** For messages, as in `Hazelcast map 'cities'`. */
export function describe({ kind, name }: Target): string {
  return `Hazelcast ${kind} '${name}'`;
}

/** Opens a map, which comes into being if need be, or a cache, which must exist. */
export function openCollection(client: Client, { kind, name }: Target): Promise<Collection> {
  return kind === 'map' ? openMap(client, name) : openCache(client, name);
}

async function openMap(client: Client, name: string): Promise<Collection> {
  const map = await client.getMap(name);
  return {
    size: () => map.size(),
    fetch(partition, pointers, batchSize, handler) {
      const codec = { encodeRequest: () => pageRequest('map', name, pointers, batchSize) };
      return (map as unknown as MapProxy).encodeInvokeOnPartition(codec, partition, handler);
    },
    putAll: (pairs) => map.putAll(pairs),
  };
}

async function openCache(client: Client, simpleName: string): Promise<Collection> {
  const name = CACHE_PREFIX + simpleName;
  const invocations: Invocations<Message> = internalsOf(client).getInvocationService();
  const home = client.getPartitionService().getPartitionId(name);
  const asking = invocations.invokeOnPartition(cacheConfigRequest(name, simpleName), home, hasConfig);
  if (!(await asking.catch(explainMissingService))) {
    const remedy = "Create it with a CacheManager, or declare it in the members' configuration";
    throw new LookasideError('NOT_FOUND', `it does not exist. ${remedy}`);
  }
  return {
    size: () => invocations.invokeOnRandomTarget(cacheSizeRequest(name), decodeSize),
    fetch: (partition, pointers, batchSize, handler) =>
      invocations.invokeOnPartition(pageRequest('cache', name, pointers, batchSize), partition, handler),
    async putAll(pairs) {
      const requests = Array.from(await byPartition(client, pairs), ([partition, entries]) =>
        invocations.invokeOnPartition(cachePutRequest(name, entries), partition, () => {}),
      );
      // None is still under way when the caller hears of a failure, or sends the batch again.
      await Promise.allSettled(requests);
      await Promise.all(requests);
    },
  };
}

function explainMissingService(cause: unknown): never {
  if (!messageOf(cause).includes("'hz:impl:cacheService' not found")) throw cause;
  const message = 'the members have no JCache. Put javax.cache:cache-api on their class path';
  throw new LookasideError('UNSUPPORTED', message, { cause });
}

/** The serialized pairs of each partition, in their order. */
async function byPartition(client: Client, pairs: [unknown, unknown][]): Promise<Map<number, [Data, Data][]>> {
  const serialization = internalsOf(client).getSerializationService();
  const partitions = new Map<number, [Data, Data][]>();
  try {
    for (const [key, value] of pairs) {
      const keyData = serialization.toData(key);
      const partition = client.getPartitionService().getPartitionId(keyData);
      const entries = partitions.get(partition) ?? [];
      entries.push([keyData, serialization.toData(value)]);
      partitions.set(partition, entries);
    }
    return partitions;
  } catch (error) {
    if (!(error instanceof SchemaNotReplicatedError)) throw error;
    await internalsOf(client).getInvocationService().registerSchema(error.schema, error.clazz);
    return byPartition(client, pairs);
  }
}
