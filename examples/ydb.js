// Snapshots a YDB table, enriches another table's rows from the snapshot, and writes them to a third.
// It creates the tables `cities`, `orders` and `enriched` in DIRECTORY (by default `lookaside-example`).
//
//   node examples/ydb.js grpc://HOST:PORT/DATABASE [DIRECTORY]
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Driver } from '@ydbjs/core';
import { build, createPool } from 'lookaside';
import { listTables, readTable, writeTable } from 'lookaside/ydb';

const [connectionString, directory = 'lookaside-example'] = process.argv.slice(2);
if (!connectionString) {
  console.error('Usage: node examples/ydb.js grpc://HOST:PORT/DATABASE [DIRECTORY]');
  process.exit(2);
}

const cities = [
  { name: 'Kraków', country: 'PL' },
  { name: 'Zürich', country: 'CH' },
  { name: 'São Paulo', country: 'BR' },
];
const orders = [
  { id: 1n, town: 'krakwo' },
  { id: 2n, town: 'ZURICH' },
  { id: 3n, town: 'Atlantis' },
];

// Anonymous, and to this one address, as suits a local server. A cluster wants a `credentialsProvider` and discovery.
const driver = new Driver(connectionString, { 'ydb.sdk.enable_discovery': false });
await driver.ready();
const folder = await mkdtemp(join(tmpdir(), 'lookaside-example-'));
try {
  // Tables that a real database would already hold.
  await writeTable(driver, `${directory}/cities`, cities, { primaryKey: 'name' });
  await writeTable(driver, `${directory}/orders`, orders, { primaryKey: 'id' });

  async function* entries() {
    for await (const { name, country } of readTable(driver, `${directory}/cities`)) {
      yield { key: String(name), value: country };
    }
  }
  const path = join(folder, 'countries.dict');
  const { size } = await build(path, entries(), { fold: ['case', 'accents'] });
  console.log(`Snapshot of ${size} cities`);

  // Rows stream from one table to the other, and no lookup touches the network.
  const pool = createPool({ dictionaries: { country: path } });
  const rows = pool.enrich(readTable(driver, `${directory}/orders`), [
    { dictionary: 'country', on: 'town', match: 'fuzzy' },
  ]);
  const written = await writeTable(driver, `${directory}/enriched`, rows, { primaryKey: 'id' }).finally(() =>
    pool.close(),
  );
  console.log(`Wrote ${written} orders`);

  for (const { name, columns } of await listTables(driver, directory)) {
    console.log(`${name}: ${columns.map((column) => `${column.name} ${column.type}`).join(', ')}`);
  }
} finally {
  driver.close();
  await rm(folder, { recursive: true });
}
