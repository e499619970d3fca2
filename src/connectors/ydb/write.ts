import type { Driver } from '@ydbjs/core';
import type { Source } from '../../arguments.js';
import { LookasideError } from '../../errors.js';
import { writeInBatches } from '../batches.js';
import { badInput, failure } from '../failure.js';
import { createStatement } from './create.js';
import { Nodes } from './nodes.js';
import { inSession } from './service.js';
import { checkStatus } from './status.js';
import { describeTable, type Table } from './tables.js';
import type { Store } from './types.js';
import { upsertSink } from './upsert.js';

/** How many rows decide a new table's types. It is not the batch size, so that tuning that cannot change a schema. */
const SAMPLE_ROWS = 1000;

/** The options of `writeTable`, checked and with their defaults. */
export interface Settings {
  primaryKey: string[] | undefined;
  autocreate: boolean;
  store: Store;
  batchSize: number;
}

/** Upserts `rows` into the table at `path`, and returns how many there were. */
export async function writeRows(
  driver: Driver,
  path: string,
  rows: Source<unknown>,
  settings: Settings,
): Promise<number> {
  const name = `YDB table '${path}'`;
  const nodes = Nodes.of(driver);
  const refuse = (error: unknown): never => {
    throw failure(`write to ${name}`, error, '0 rows were written.');
  };
  const write = (table: Table, all: Source<unknown>) => {
    const { primaryKey = table.primaryKey } = settings;
    if (JSON.stringify(primaryKey) !== JSON.stringify(table.primaryKey)) {
      refuse(badInput(`its primary key is (${table.primaryKey.join(', ')}), not (${primaryKey.join(', ')})`));
    }
    return writeInBatches(all, settings.batchSize, upsertSink(nodes, table, name));
  };

  const existing = await describeTable(nodes, path).catch(refuse);
  if (existing) return write(existing, rows);
  if (!settings.autocreate) refuse(new LookasideError('NOT_FOUND', 'it does not exist, and autocreate is off'));

  const rest = chain(rows);
  try {
    const sample: unknown[] = [];
    while (sample.length < SAMPLE_ROWS) {
      const next = await rest.next();
      if (next.done) break;
      sample.push(next.value);
    }
    if (sample.length === 0) return 0;
    return await write(await createTable(nodes, path, sample, settings).catch(refuse), chain(sample, rest));
  } finally {
    await rest.return();
  }
}

async function* chain(...sources: Source<unknown>[]): AsyncGenerator<unknown, void> {
  for (const source of sources) yield* source;
}

async function createTable(nodes: Nodes, path: string, sample: unknown[], settings: Settings): Promise<Table> {
  const yqlText = createStatement(path, sample, settings.primaryKey, settings.store);
  const [creation] = await Promise.allSettled([
    nodes.retry((service) =>
      inSession(service, async (sessionId) =>
        checkStatus((await service.executeSchemeQuery({ sessionId, yqlText })).operation),
      ),
    ),
  ]);
  // A refusal does not matter if the table is there now: another writer, or our own lost attempt, got in first.
  const table = await describeTable(nodes, path);
  if (table) return table;
  throw creation.status === 'rejected'
    ? creation.reason
    : new LookasideError('NOT_FOUND', 'it was dropped once created');
}
