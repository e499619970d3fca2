import type { Client } from 'hazelcast-client';
import { show } from '../../arguments.js';
import { LookasideError, messageOf } from '../../errors.js';
import { failure } from '../failure.js';
import { interleave } from '../interleave.js';
import { SchemaNotFoundError } from './client.js';
import { type Collection, describe, openCollection, type Target } from './collections.js';
import { deserializer } from './deserialize.js';
import { type Data, decodePage, firstPointers, isFinished, type Message } from './protocol.js';
import { fromHazelcast, keyFromHazelcast } from './values.js';

/** Partitions read at once: enough to keep the members working while this thread deserializes. */
const PARALLELISM = 4;

type Pair = [string | Uint8Array, unknown];
type Deserialize = (data: Data) => unknown;

/** One pass over a map or a cache. */
export async function* readPairs(client: Client, target: Target, batchSize: number): AsyncGenerator<Pair, void> {
  let count = 0;
  try {
    const collection = await openCollection(client, target);
    const deserialize = deserializer(client);
    const members = memberIds(client);
    const size = await collection.size();
    const partitions = Array.from({ length: client.getPartitionService().getPartitionCount() }, (_, id) => id);
    const read = (id: number) => readPartition(collection, id, batchSize, deserialize);
    for await (const page of interleave(partitions, PARALLELISM, read)) {
      for (const pair of page) {
        count++;
        yield pair;
      }
    }

    // A partition lost with its last replica just looks empty, and the client has no event for that.
    const remaining = memberIds(client);
    if (count < size && members.some((id) => !remaining.includes(id))) {
      const cause = `it had ${size} entries, but a member left and fewer arrived, so some may have been lost with it`;
      throw new LookasideError('IO', `${cause}. Check the ${target.kind} and its backup-count, then read it again`);
    }
  } catch (error) {
    throw failure(`read ${describe(target)}`, error, `${count} entries had been read.`);
  }
}

/** The entries of one partition, in pages of about `batchSize`. */
async function* readPartition(
  collection: Collection,
  partition: number,
  batchSize: number,
  deserialize: Deserialize,
): AsyncGenerator<Pair[], void> {
  // Converting happens in the handler because the client runs it again after fetching a missing Compact schema.
  const handler = (response: Message) => {
    const { next, entries } = decodePage(response);
    return { next, page: entries.map((entry) => toPair(entry, deserialize)) };
  };
  for (let pointers = firstPointers(); !isFinished(pointers); ) {
    const { next, page } = await collection.fetch(partition, pointers, batchSize, handler);
    pointers = next;
    yield page;
  }
}

function memberIds(client: Client): string[] {
  const members = client.getCluster().getMembers();
  return members.filter((member) => !member.liteMember).map((member) => String(member.uuid));
}

function toPair([keyData, valueData]: [Data, Data], deserialize: Deserialize): Pair {
  let key: Pair[0] | undefined;
  try {
    key = keyFromHazelcast(deserialize(keyData));
    return [key, fromHazelcast(deserialize(valueData))];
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
