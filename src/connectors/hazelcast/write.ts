import type { Client } from 'hazelcast-client';
import { type Source, show } from '../../arguments.js';
import { writeInBatches } from '../batches.js';
import { badInput, failure } from '../failure.js';
import { isPlainObject } from '../json.js';
import { hazelcast } from './client.js';
import { describe, openCollection, type Target } from './collections.js';
import { toHazelcast } from './values.js';

/** How often one batch is sent, if members keep leaving under it. */
const ATTEMPTS = 3;

/** Puts `pairs` into a map or a cache, and returns how many there were. */
export async function writePairs(
  client: Client,
  target: Target,
  pairs: Source<unknown>,
  batchSize: number,
): Promise<number> {
  const name = describe(target);
  const collection = await openCollection(client, target).catch((error) => {
    throw failure(`write to ${name}`, error, '0 rows were written.');
  });
  const asJson = !client.getConfig().serialization?.globalSerializer;

  return writeInBatches(pairs, batchSize, {
    name,

    encode(pair): [unknown, unknown] {
      if (!Array.isArray(pair) || pair.length !== 2) throw badInput(`expected [key, value], not ${show(pair)}`);
      const [key, value] = pair;
      // The client routes such a key by that field, and must see it to do so.
      const routed = isPlainObject(key) && 'partitionKey' in key;
      return [routed ? key : toHazelcast(key, asJson), toHazelcast(value, asJson)];
    },

    async send(batch) {
      for (let attempt = 1; ; attempt++) {
        try {
          return await collection.putAll(batch);
        } catch (error) {
          // The client does not repeat a write whose member went away, but the same puts can safely be made twice.
          if (!(error instanceof hazelcast.TargetDisconnectedError) || attempt === ATTEMPTS) throw error;
        }
      }
    },
  });
}
