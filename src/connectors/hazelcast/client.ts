// The one place that loads hazelcast-client. It is CommonJS, so `require` can follow the check that it is there.
import { createRequire } from 'node:module';
import type { Client, DataInput } from 'hazelcast-client';
import { LookasideError } from '../../errors.js';
import { checkPeers } from '../peers.js';

checkPeers('lookaside/hazelcast', { 'hazelcast-client': 'hazelcast-client' });

/** `require` as the client sees it: it knows its classes by identity, so `long` must be its own copy. */
export const requireFromClient = createRequire(createRequire(import.meta.url).resolve('hazelcast-client'));

/** The client's public exports. */
export const hazelcast: typeof import('hazelcast-client') = requireFromClient('./index.js');

/** The client's 64-bit integer class. */
export const Long: { new (): { low: number; high: number }; fromString(digits: string): object } =
  requireFromClient('long');

/** The class of a Compact value that has no serializer of its own. */
export const CompactRecord: new () => { values: Record<string, unknown> } = requireFromClient(
  './serialization/generic_record/CompactGenericRecord.js',
).CompactGenericRecordImpl;

/** What deserializing throws for a Compact schema that the client has yet to fetch. */
export const SchemaNotFoundError: new () => Error = requireFromClient('./core/index.js').SchemaNotFoundError;

/** What serializing throws for a Compact schema that the cluster has yet to be told. */
export const SchemaNotReplicatedError: new () => Error & { schema: unknown; clazz: unknown } =
  requireFromClient('./core/index.js').SchemaNotReplicatedError;

/** The half of a serializer that reads. */
export interface Reader {
  read(input: DataInput): unknown;
}

/** Sends messages, and gives each answer to its handler. */
export interface Invocations<Message> {
  invokeOnPartition<T>(request: Message, partition: number, handler: (response: Message) => T): Promise<T>;
  invokeOnRandomTarget<T>(request: Message, handler: (response: Message) => T): Promise<T>;
  registerSchema(schema: unknown, clazz: unknown): Promise<void>;
}

/** The client's internal services, as far as they are used here. */
interface Internals {
  getInvocationService<Message>(): Invocations<Message>;
  getSerializationService(): {
    toData(value: unknown): object;
    toObject(data: object): unknown;
    findSerializerById(type: number): Reader | undefined;
  };
}

/** The services that the client's types leave out. */
export function internalsOf(client: Client): Internals {
  if ('getInvocationService' in client && 'getSerializationService' in client) return client as Internals;
  throw new LookasideError('UNSUPPORTED', 'this client hides its services. Use hazelcast-client 5.6 or 5.7');
}
