// Snapshots a map of a million entries from two Hazelcast members on loopback, then looks keys up on both sides.
// Needs a JDK (17 or later) and Maven.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Client } from 'hazelcast-client';
import { readMap } from '../dist/connectors/hazelcast/index.js';
import { build, open } from '../dist/index.js';
import { connect, filled, planCluster } from '../test/interop/hazelcast/cluster.js';

const MAP = 'bench';
const ENTRIES = 1_000_000;
const BATCH = 1000;

type Cluster = { name: string; addresses: string[] };

/** The ways to read the map: ours, and what the client's own methods allow without holding every value. */
const readers = {
  readMap: (client: Client) => readMap(client, MAP),
  async *'keySet + getAll'(client: Client) {
    const map = await client.getMap<string, string>(MAP);
    // Grouped, so that a batch is one request and not one for each partition.
    const partitions = client.getPartitionService();
    const groups = Array.from({ length: partitions.getPartitionCount() }, (): string[] => []);
    for (const key of await map.keySet()) groups[partitions.getPartitionId(key)].push(key);
    for (const keys of groups) {
      for (let i = 0; i < keys.length; i += BATCH) yield* await map.getAll(keys.slice(i, i + BATCH));
    }
  },
};

interface Snapshot {
  cluster: Cluster;
  reader: keyof typeof readers;
  path: string;
}

/** Runs in a process of its own, so that the peak of memory is this snapshot's alone. */
async function snapshot({ cluster, reader, path }: Snapshot): Promise<void> {
  const client = await connect(cluster);
  const before = process.memoryUsage.rss();
  const start = performance.now();
  const { size, bytes } = await build(path, readers[reader](client), { kind: 'hash' });
  const seconds = (performance.now() - start) / 1000;
  await client.shutdown();
  strictEqual(size, ENTRIES);
  const megabytes = (count: number) => `${Math.round(count / 1e6)} MB`;
  const memory = `peak ${megabytes(process.resourceUsage().maxRSS * 1024)} resident (${megabytes(before)} before)`;
  console.log(`snapshot by ${reader}: ${seconds.toFixed(1)} s, ${memory}, file ${megabytes(bytes)}`);
}

/** Scatters lookups over the whole map: the stride shares no factor with its size, so none repeats. */
let lookups = 0;
const nextPair = () => filled((lookups++ * 618_033) % ENTRIES);

/** Prints the median time per key of `rounds` batches of new keys, after a quarter as many to warm up. */
async function timeLookups(name: string, rounds: number, lookUp: (keys: string[]) => unknown): Promise<void> {
  const times: number[] = [];
  for (let round = -Math.ceil(rounds / 4); round < rounds; round++) {
    const pairs = Array.from({ length: BATCH }, nextPair);
    const keys = pairs.map(([key]) => key);
    const start = performance.now();
    const values = await lookUp(keys);
    if (round >= 0) times.push(performance.now() - start);
    deepStrictEqual(
      values,
      pairs.map(([, value]) => value),
    );
  }
  const median = times.sort((a, b) => a - b)[rounds >> 1];
  console.log(`${name}: ${Math.round((median * 1e6) / BATCH)} ns per key`);
}

async function compareLookups(client: Client, path: string): Promise<void> {
  const map = await client.getMap<string, string>(MAP);
  await timeLookups('Hazelcast get', 7, async (keys) => {
    const values = [];
    for (const key of keys) values.push(await map.get(key));
    return values;
  });
  await timeLookups(`Hazelcast getAll of ${BATCH}`, 101, async (keys) => {
    const found = new Map(await map.getAll(keys));
    return keys.map((key) => found.get(key));
  });

  const dictionary = open<string>(path);
  await dictionary.warm();
  await timeLookups('Lookaside get', 101, (keys) => keys.map((key) => dictionary.get(key)));
  await timeLookups(`Lookaside getMany of ${BATCH}`, 101, (keys) => dictionary.getMany(keys));
  dictionary.close();
}

async function main(): Promise<void> {
  console.log(`${ENTRIES} entries of 40 bytes; Node ${process.version}; ${cpus().length} × ${cpus()[0].model}`);
  const cluster = await planCluster(['-Xms1g', '-Xmx2g', '-XX:+UseParallelGC']);
  const folder = mkdtempSync(join(tmpdir(), 'lookaside-bench-'));
  const path = join(folder, 'snapshot.dict');
  try {
    const member = await cluster.start();
    await cluster.start();
    await member.ask(`fill ${MAP} ${ENTRIES}`);
    await member.ask('settle');

    // Ours goes last, so that its file is the one whose answers are checked.
    for (const reader of ['keySet + getAll', 'readMap']) {
      const job = JSON.stringify({ cluster, reader, path });
      execFileSync(process.execPath, [...process.execArgv, process.argv[1], job], { stdio: 'inherit' });
    }
    const client = await connect(cluster);
    await compareLookups(client, path).finally(() => client.shutdown());
  } finally {
    await cluster.stop();
    rmSync(folder, { recursive: true });
  }
}

await (process.argv[2] ? snapshot(JSON.parse(process.argv[2])) : main());
