import type { Client } from 'hazelcast-client';
import { show } from '../../arguments.js';
import { LookasideError, messageOf } from '../../errors.js';
import { failure } from '../failure.js';
import { interleave } from '../interleave.js';
import { SchemaNotFoundError } from './client.js';
import { readPartition } from './cursor.js';
import { fromHazelcast, keyFromHazelcast } from './values.js';

/** Partitions read at once: enough to keep the members working while this thread deserializes. */
const PARALLELISM = 4;

type Pair = [string | Uint8Array, unknown];

/** One pass over the map `name`. */
export async function* readPairs(client: Client, name: string, batchSize: number): AsyncGenerator<Pair, void> {
  let count = 0;
  try {
    const map = await client.getMap(name);
    const members = memberIds(client);
    const size = await map.size();
    const partitions = Array.from({ length: client.getPartitionService().getPartitionCount() }, (_, id) => id);
    for await (const page of interleave(partitions, PARALLELISM, (id) => readPartition(map, id, batchSize, toPair))) {
      for (const pair of page) {
        count++;
        yield pair;
      }
    }

    // A partition lost with its last replica just looks empty, and the client has no event for that.
    const remaining = memberIds(client);
    if (count < size && members.some((id) => !remaining.includes(id))) {
      const cause = `it had ${size} entries, but a member left and fewer arrived, so some may have been lost with it`;
      throw new LookasideError('IO', `${cause}. Check the map and its backup-count, then read it again`);
    }
  } catch (error) {
    throw failure(`read Hazelcast map '${name}'`, error, `${count} entries had been read.`);
  }
}

function memberIds(client: Client): string[] {
  const members = client.getCluster().getMembers();
  return members.filter((member) => !member.liteMember).map((member) => String(member.uuid));
}

function toPair(readKey: () => unknown, readValue: () => unknown): Pair {
  let key: Pair[0] | undefined;
  try {
    key = keyFromHazelcast(readKey());
    return [key, fromHazelcast(readValue())];
  } catch (cause) {
    // The client answers this one by fetching the schema and trying again.
    if (cause instanceof SchemaNotFoundError) throw cause;
    const what = key === undefined ? 'a key' : `the value of ${show(key)}`;
    const remedy = 'Give the client a serializer for it, or store it as Compact or valid JSON';
    throw new LookasideError('UNSUPPORTED', `${what} cannot be deserialized (${messageOf(cause)}). ${remedy}`, {
      cause,
    });
  }
}
