import { open, type RootDatabase } from 'lmdb';

type Holds = 'strings' | 'objects';

/** How many puts are queued before the loader waits for them. */
const QUEUED_PUTS = 100_000;

/** Strings are stored as they are; objects, with shared structures. */
function encodingFor(holds: Holds): { encoding: 'string' } | { sharedStructuresKey: symbol } {
  return holds === 'strings' ? { encoding: 'string' } : { sharedStructuresKey: Symbol.for('structures') };
}

/** Loads a new database in the fastest way that we found for keys in no order: one transaction on a writable map. */
export async function loadLmdb<V>(
  path: string,
  entries: Iterable<[string, V]>,
  holds: Holds,
): Promise<RootDatabase<V, string>> {
  const loading = open<V, string>({ path, useWritemap: true, mapSize: 2 ** 33, ...encodingFor(holds) });
  loading.transactionSync(() => {
    for (const [key, value] of entries) loading.putSync(key, value);
  });
  await loading.flushed;
  await loading.close();
  return open<V, string>({ path, ...encodingFor(holds) });
}

/**
 * Loads a new database as lmdb's manual advises: with asynchronous puts, which it batches into transactions. That takes
 * many minutes for millions of keys in no order, so it gives up after `seconds`. Returns how many entries it loaded.
 */
export async function loadLmdbByPuts(
  path: string,
  entries: Iterable<[string, string]>,
  seconds: number,
): Promise<number> {
  const deadline = performance.now() + 1000 * seconds;
  const database = open<string, string>({ path, ...encodingFor('strings') });
  let count = 0;
  for (const [key, value] of entries) {
    const written = database.put(key, value);
    if (++count % QUEUED_PUTS > 0) continue;
    await written;
    if (performance.now() > deadline) break;
  }
  await database.flushed;
  await database.close();
  return count;
}
