// Members keep a cursor per partition: MapFetchEntries in the binary protocol, which Java's `IMap.iterator()` uses.
// The Node client lacks that one message, so it is encoded here and sent through the client's own invocation service,
// which routes it, and repeats it on the new owner when a member leaves. The public alternative, `keySet` and `getAll`,
// holds every key, and misses those whose Java type JavaScript lacks: an Integer would be asked for as a Double.
//
//   request    [header, batch size: int32] [map name] [pointers]
//   response   [header] [pointers] [begin] [key] [value] ... [end]
//   pointers   pairs of int32 (index, table size), one for each size that the partition's hash table has had
import type { IMap } from 'hazelcast-client';
import { LookasideError } from '../../errors.js';
import { parseJson } from '../json.js';
import { requireFromClient } from './client.js';

interface Frame {
  content: Buffer;
}

interface Message {
  addFrame(frame: Frame): void;
  nextFrame(): Frame;
  setMessageType(type: number): void;
  setPartitionId(id: number): void;
  setRetryable(retryable: boolean): void;
}

/** A key or value as the member stores it. */
interface Data {
  getType(): number;
  toBuffer(): Buffer;
}

/** What the client's map has beyond `IMap`. */
interface MapProxy {
  encodeInvokeOnPartition<T>(
    codec: { encodeRequest(name: string): Message },
    partition: number,
    handler: (response: Message) => T,
  ): Promise<T>;
  toObject(data: Data): unknown;
}

const protocol: {
  ClientMessage: { createForEncode(): Message };
  Frame: { new (content: Buffer): Frame; createInitialFrame(size: number): Frame };
} = requireFromClient('./protocol/ClientMessage.js');
const { DataCodec } = requireFromClient('./codec/builtin/DataCodec.js');
const { EntryListCodec } = requireFromClient('./codec/builtin/EntryListCodec.js');

const FETCH_ENTRIES = 0x013800;
const HEADER_BYTES = 16;
const POINTER_BYTES = 8;
/** A member sets aside room for a whole batch, however few entries it has. */
const LARGEST_BATCH = 100_000;
const JSON_TYPE = -130;
/** The text of a JSON value follows its partition hash, type and length. */
const JSON_TEXT_OFFSET = 12;

/** Turns one entry into a result. `key` and `value` deserialize when called, so that a failure can name its key. */
export type Convert<T> = (key: () => unknown, value: () => unknown) => T;

/** The entries of one partition, in pages of about `batchSize`. */
export async function* readPartition<T>(
  map: IMap<unknown, unknown>,
  partition: number,
  batchSize: number,
  convert: Convert<T>,
): AsyncGenerator<T[], void> {
  const proxy = map as unknown as MapProxy;
  if (typeof proxy.encodeInvokeOnPartition !== 'function') {
    throw new LookasideError('UNSUPPORTED', 'this client cannot open a cursor. Use hazelcast-client 5.6');
  }
  // The client's own JSON.parse would round large integers.
  const deserialize = (data: Data) => () =>
    data.getType() === JSON_TYPE ? parseJson(data.toBuffer().toString('utf8', JSON_TEXT_OFFSET)) : proxy.toObject(data);

  // Converting happens in the handler because the client runs it again after fetching a missing Compact schema.
  const handler = (response: Message) => {
    response.nextFrame();
    const next = Buffer.from(response.nextFrame().content);
    const entries: [Data, Data][] = EntryListCodec.decode(response, DataCodec.decode, DataCodec.decode);
    return { next, page: entries.map(([key, value]) => convert(deserialize(key), deserialize(value))) };
  };

  // The index counts down, from beyond the end of a table of unknown size to below zero.
  let pointers = Buffer.alloc(POINTER_BYTES);
  pointers.writeInt32LE(0x7fffffff, 0);
  pointers.writeInt32LE(-1, 4);
  while (pointers.readInt32LE(pointers.length - POINTER_BYTES) >= 0) {
    const codec = { encodeRequest: (name: string) => request(name, pointers, batchSize) };
    const { next, page } = await proxy.encodeInvokeOnPartition(codec, partition, handler);
    pointers = next;
    yield page;
  }
}

function request(name: string, pointers: Buffer, batchSize: number): Message {
  const header = protocol.Frame.createInitialFrame(HEADER_BYTES + 4);
  header.content.writeInt32LE(Math.min(batchSize, LARGEST_BATCH), HEADER_BYTES);
  const message = protocol.ClientMessage.createForEncode();
  message.addFrame(header);
  message.setMessageType(FETCH_ENTRIES);
  message.setPartitionId(-1);
  message.setRetryable(true);
  message.addFrame(new protocol.Frame(Buffer.from(name)));
  message.addFrame(new protocol.Frame(pointers));
  return message;
}
