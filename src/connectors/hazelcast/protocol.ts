// The messages of Hazelcast's binary protocol that the Node client lacks. They are encoded here and sent through the
// client's own invocation service, which routes them, and repeats a read on the new owner when a member leaves.
//
//   a message   [header, fixed fields] [name] [other fields] ...
//   a page      [header] [pointers] [begin] [key] [value] ... [end]
//   pointers    pairs of int32 (index, table size), one for each size that the partition's hash table has had
import { requireFromClient } from './client.js';

interface Frame {
  content: Buffer;
  isNullFrame(): boolean;
}

/** A request or a response. */
export interface Message {
  addFrame(frame: Frame): void;
  nextFrame(): Frame;
  setMessageType(type: number): void;
  setPartitionId(id: number): void;
  setRetryable(retryable: boolean): void;
  setContainsSerializedDataInRequest(contains: boolean): void;
}

/** A key or value as the member stores it. */
export type Data = object;

const protocol: {
  ClientMessage: { createForEncode(): Message };
  Frame: { new (content: Buffer): Frame; createInitialFrame(size: number): Frame };
  NULL_FRAME: { copy(): Frame };
} = requireFromClient('./protocol/ClientMessage.js');
const { DataCodec } = requireFromClient('./codec/builtin/DataCodec.js');
const { EntryListCodec } = requireFromClient('./codec/builtin/EntryListCodec.js');

const MAP_FETCH_ENTRIES = 0x013800;
const CACHE_GET_CONFIG = 0x130c00;
const CACHE_SIZE = 0x131800;
const CACHE_PUT_ALL = 0x131b00;
const CACHE_ITERATE_ENTRIES = 0x131c00;

const REQUEST_HEADER_BYTES = 16;
const RESPONSE_HEADER_BYTES = 13;
const POINTER_BYTES = 8;
/** A member sets aside room for a whole batch, however few entries it has. */
const LARGEST_BATCH = 100_000;
/** Says that nobody waits for the event that marks the end of a write. */
const NO_COMPLETION_EVENT = -1;

/** A request that may be repeated, with at most one fixed field. */
function request(type: number, fixed: number | undefined, ...fields: (string | Buffer)[]): Message {
  const header = protocol.Frame.createInitialFrame(REQUEST_HEADER_BYTES + (fixed === undefined ? 0 : 4));
  if (fixed !== undefined) header.content.writeInt32LE(fixed, REQUEST_HEADER_BYTES);
  const message = protocol.ClientMessage.createForEncode();
  message.addFrame(header);
  message.setMessageType(type);
  message.setPartitionId(-1);
  message.setRetryable(true);
  for (const field of fields) message.addFrame(new protocol.Frame(Buffer.from(field)));
  return message;
}

/** Where a walk through a partition starts. The index counts down, from beyond the end of a table of unknown size. */
export function firstPointers(): Buffer {
  const pointers = Buffer.alloc(POINTER_BYTES);
  pointers.writeInt32LE(0x7fffffff, 0);
  pointers.writeInt32LE(-1, 4);
  return pointers;
}

/** Whether a walk has passed the start of its partition's table. */
export function isFinished(pointers: Buffer): boolean {
  return pointers.readInt32LE(pointers.length - POINTER_BYTES) < 0;
}

/** Asks for the page of a partition that follows `pointers`, as Java's `iterator()` does. */
export function pageRequest(kind: 'map' | 'cache', name: string, pointers: Buffer, batchSize: number): Message {
  const type = kind === 'map' ? MAP_FETCH_ENTRIES : CACHE_ITERATE_ENTRIES;
  return request(type, Math.min(batchSize, LARGEST_BATCH), name, pointers);
}

/** The answer to `pageRequest`. */
export function decodePage(response: Message): { next: Buffer; entries: [key: Data, value: Data][] } {
  response.nextFrame();
  const next = Buffer.from(response.nextFrame().content);
  return { next, entries: EntryListCodec.decode(response, DataCodec.decode, DataCodec.decode) };
}

/** Asks for a cache's configuration. One that the members' configuration only declares comes into being by this. */
export function cacheConfigRequest(name: string, simpleName: string): Message {
  return request(CACHE_GET_CONFIG, undefined, name, simpleName);
}

/** Whether the answer to `cacheConfigRequest` has one. */
export function hasConfig(response: Message): boolean {
  response.nextFrame();
  return !response.nextFrame().isNullFrame();
}

/** Asks how many entries a cache has. */
export function cacheSizeRequest(name: string): Message {
  return request(CACHE_SIZE, undefined, name);
}

/** The answer to `cacheSizeRequest`. */
export function decodeSize(response: Message): number {
  return response.nextFrame().content.readInt32LE(RESPONSE_HEADER_BYTES);
}

/** Puts entries of one partition into a cache, under the cache's own expiry policy. */
export function cachePutRequest(name: string, entries: [key: Data, value: Data][]): Message {
  const message = request(CACHE_PUT_ALL, NO_COMPLETION_EVENT, name);
  message.setRetryable(false);
  message.setContainsSerializedDataInRequest(true);
  EntryListCodec.encode(message, entries, DataCodec.encode, DataCodec.encode);
  message.addFrame(protocol.NULL_FRAME.copy());
  return message;
}
