// The client's deserializer, with readers of our own where it has none or reads wrongly. They are laid over it, so the
// user's client stays as it is, and they also apply to what lies inside a list or an object.
import type { Client, DataInput, Portable, PortableReader } from 'hazelcast-client';
import { parseJson } from '../json.js';
import { hazelcast, internalsOf, type Reader } from './client.js';
import type { Data } from './protocol.js';
import { objectFromEntries } from './values.js';

const PORTABLE = -1;

const readItems = <T>(input: DataInput, read: () => T): T[] => Array.from({ length: input.readInt() }, read);
const readEntry = (input: DataInput): [unknown, unknown] => [input.readObject(), input.readObject()];
const readCollection = (input: DataInput) => readItems(input, () => input.readObject());
const readMap = (input: DataInput) => objectFromEntries(readItems(input, () => readEntry(input)));
const signed = (byte: number) => (byte << 24) >> 24;

/** A sorted collection starts with its comparator, which is null for the natural order. */
function sorted(read: Reader['read']): Reader['read'] {
  return (input) => {
    input.readObject();
    return read(input);
  };
}

/** Each reader, with its types as Hazelcast's `SerializationConstants` numbers them. */
const READERS: [read: Reader['read'], ...types: number[]][] = [
  // Byte, which the client reads without its sign
  [(input) => signed(input.readByte()), -3],
  // SimpleEntry, SimpleImmutableEntry
  [readEntry, -22, -23],
  // CopyOnWriteArrayList, HashSet, LinkedHashSet, CopyOnWriteArraySet, ArrayDeque and the unsorted queues
  [readCollection, -31, -37, -39, -40, -42, -43, -44, -46, -47, -48],
  // TreeSet, ConcurrentSkipListSet, PriorityBlockingQueue, PriorityQueue
  [sorted(readCollection), -38, -41, -45, -49],
  // HashMap, ConcurrentHashMap, LinkedHashMap
  [readMap, -32, -34, -35],
  // ConcurrentSkipListMap, TreeMap
  [sorted(readMap), -33, -36],
  // Optional
  [(input) => (input.readBoolean() ? input.readObject() : null), -50],
  // HazelcastJsonValue, whose large integers the client would round
  [(input) => parseJson(input.readString() ?? 'null'), -130],
];

/** A function that deserializes what `client` has fetched. */
export function deserializer(client: Client): (data: Data) => unknown {
  const service = internalsOf(client).getSerializationService();
  const readers = new Map(READERS.flatMap(([read, ...types]) => types.map((type) => [type, { read }] as const)));

  const factories = client.getConfig().serialization?.portableFactories ?? {};
  const createNewPortableInstance = (factoryId: number, classId: number) =>
    factories[factoryId]?.(classId) ?? portableOfAnyClass(factoryId, classId);
  readers.set(PORTABLE, overlay(service.findSerializerById(PORTABLE) as Reader, { createNewPortableInstance }));

  const extended = overlay(service, {
    findSerializerById(type: number): Reader {
      const reader = readers.get(type) ?? service.findSerializerById(type);
      if (reader) return reader;
      throw new Error(`the client has no serializer for its type, ${type}`);
    },
  });
  return (data) => extended.toObject(data);
}

function overlay<T extends object>(base: T, methods: object): T {
  return Object.assign(Object.create(base), methods);
}

/** A Portable names and types its own fields, so it can be read without its class, into a plain object. */
function portableOfAnyClass(factoryId: number, classId: number): Portable {
  const prototype = {
    readPortable(this: object, reader: PortableReader & { getRawDataInput(): DataInput }) {
      for (const field of reader.getFieldNames()) {
        Object.defineProperty(this, field, { value: readField(reader, field), enumerable: true });
      }
      if (reader.getRawDataInput().position() !== 0) {
        throw new Error(`class ${classId} of Portable factory ${factoryId} has raw data, which only it can read`);
      }
      Object.setPrototypeOf(this, Object.prototype);
    },
  };
  return Object.create(prototype);
}

function readField(reader: PortableReader, field: string): unknown {
  // The type TIME_ARRAY is read by `readTimeArray`, and so on.
  const type = hazelcast.FieldType[reader.getFieldType(field)];
  const method = `read_${type}`.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  const value = reader[method as 'readByte'](field);
  return type === 'BYTE' ? signed(value) : value;
}
