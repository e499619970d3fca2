import { open, type RootDatabase } from 'lmdb';

/** Writing in large transactions is the fastest way that lmdb offers for keys in no order. */
const TRANSACTION_ENTRIES = 1_000_000;

/** Loads a new lmdb database, durably. Strings are stored as they are; objects, with shared structures. */
export async function loadLmdb<V>(
  path: string,
  entries: Iterable<[string, V]>,
  holds: 'strings' | 'objects',
): Promise<RootDatabase<V, string>> {
  const encoding =
    holds === 'strings' ? { encoding: 'string' as const } : { sharedStructuresKey: Symbol.for('structures') };
  const database = open<V, string>({ path, ...encoding });
  const iterator = entries[Symbol.iterator]();
  for (let next = iterator.next(); !next.done; ) {
    database.transactionSync(() => {
      for (let count = 0; count < TRANSACTION_ENTRIES && !next.done; count++, next = iterator.next()) {
        database.putSync(next.value[0], next.value[1]);
      }
    });
  }
  await database.flushed;
  return database;
}
