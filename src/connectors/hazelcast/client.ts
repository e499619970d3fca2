// The one place that loads hazelcast-client. It is CommonJS, so `require` can follow the check that it is there.
import { createRequire } from 'node:module';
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
export const CompactRecord: new () => { values: object } = requireFromClient(
  './serialization/generic_record/CompactGenericRecord.js',
).CompactGenericRecordImpl;

/** What deserializing throws for a Compact schema that the client has yet to fetch. */
export const SchemaNotFoundError: new () => Error = requireFromClient('./core/index.js').SchemaNotFoundError;
