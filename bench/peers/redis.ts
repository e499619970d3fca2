import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { createClient } from 'redis';

/** A Redis server of our own, on loopback, and the official client connected to it. */
export interface Redis {
  get(key: string): Promise<string | null>;
  mGet(keys: string[]): Promise<(string | null)[]>;
  stop(): void;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts `redis-server` and loads it. */
export async function startRedis(entries: Iterable<[string, string]>): Promise<Redis> {
  const port = await freePort();
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', ''], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.on('exit', () => server.kill());
  await new Promise<void>((resolve, reject) => {
    server.on('error', (cause) => reject(new Error('This suite needs redis-server on the PATH.', { cause })));
    server.stdout.on('data', (chunk) => String(chunk).includes('Ready to accept') && resolve());
  });
  const client = await createClient({ socket: { host: '127.0.0.1', port } }).connect();
  let batch: [string, string][] = [];
  for (const entry of entries) {
    if (batch.length === 5000) {
      await client.mSet(batch);
      batch = [];
    }
    batch.push(entry);
  }
  await client.mSet(batch);
  return {
    get: (key) => client.get(key),
    mGet: (keys) => client.mGet(keys),
    stop() {
      client.destroy();
      server.kill();
    },
  };
}
