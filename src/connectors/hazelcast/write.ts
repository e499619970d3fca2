import type { Client } from 'hazelcast-client';
import { type Source, show } from '../../arguments.js';
import { writeInBatches } from '../batches.js';
import { badInput, failure } from '../failure.js';
import { isPlainObject } from '../json.js';
import { hazelcast } from './client.js';
import { toHazelcast } from './values.js';

/** How often one batch is sent, if members keep leaving under it. */
const ATTEMPTS = 3;

/** Puts `pairs` into the map `name`, and returns how many there were. */
export async function writePairs(
  client: Client,
  name: string,
  pairs: Source<unknown>,
  batchSize: number,
): Promise<number> {
  const target = `Hazelcast map '${name}'`;
  const map = await client.getMap(name).catch((error) => {
    throw failure(`write to ${target}`, error, '0 rows were written.');
  });
  const asJson = !client.getConfig().serialization?.globalSerializer;

  return writeInBatches(pairs, batchSize, {
    name: target,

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
          return await map.putAll(batch);
        } catch (error) {
          // The client does not repeat a write whose member went away, but the same puts can safely be made twice.
          if (!(error instanceof hazelcast.TargetDisconnectedError) || attempt === ATTEMPTS) throw error;
        }
      }
    },
  });
}
