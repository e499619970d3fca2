// Snapshots a Hazelcast map, enriches records from the snapshot, and writes them back.
// It overwrites entries of the maps `example-cities` and `example-orders`.
//
//   node examples/hazelcast.js HOST:PORT [CLUSTER_NAME]
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'hazelcast-client';
import { build, createPool } from 'lookaside';
import { readMap, writeMap } from 'lookaside/hazelcast';

const [address, clusterName = 'dev'] = process.argv.slice(2);
if (!address) {
  console.error('Usage: node examples/hazelcast.js HOST:PORT [CLUSTER_NAME]');
  process.exit(2);
}

const cities = { Kraków: { country: 'PL' }, Zürich: { country: 'CH' }, 'São Paulo': { country: 'BR' } };
const orders = [
  { id: 'A-1', town: 'krakwo' },
  { id: 'A-2', town: 'ZURICH' },
  { id: 'A-3', town: 'Atlantis' },
];

const client = await Client.newHazelcastClient({
  clusterName,
  network: { clusterMembers: [address] },
  properties: { 'hazelcast.logging.level': 'WARN' },
});
const folder = await mkdtemp(join(tmpdir(), 'lookaside-example-'));
try {
  // Reference data that a real grid would already hold.
  await writeMap(client, 'example-cities', Object.entries(cities));

  const path = join(folder, 'cities.dict');
  const { size } = await build(path, readMap(client, 'example-cities'), { fold: ['case', 'accents'] });
  console.log(`Snapshot of ${size} cities`);

  // No lookup touches the network.
  const pool = createPool({ dictionaries: { cities: path } });
  async function* results() {
    for await (const order of pool.enrich(orders, [{ dictionary: 'cities', on: 'town', as: 'city', match: 'fuzzy' }])) {
      yield/** @type {const} */ ([order.id, order]);
    }
  }
  const written = await writeMap(client, 'example-orders', results()).finally(() => pool.close());
  console.log(`Wrote ${written} orders`);
} finally {
  await client.shutdown();
  await rm(folder, { recursive: true });
}
