// Real Hazelcast members on loopback, for the tests and the benchmark.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Client } from 'hazelcast-client';
import { maven } from '../../../scripts/tools/peers.js';

const SOURCE = fileURLToPath(new URL('Member.java', import.meta.url));
const PROPERTIES = ['-Djava.net.preferIPv4Stack=true', '-Dhazelcast.logging.type=none'];

/**
 * The pair that a member's `fill` command puts for `n`.
 * @param {number} n
 * @returns {[string, string]}
 */
export function filled(n) {
  return [`key-${n}`, String(n).padStart(40, 'v')];
}

/**
 * Connects to the cluster `name` through `addresses`, and through nothing else.
 * @param {{ name: string, addresses: string[] }} cluster
 * @param {import('hazelcast-client').ClientConfig} [config]
 * @param {typeof Client} [version] the class of another release of the client
 */
export function connect({ name, addresses }, config = {}, version = Client) {
  return version.newHazelcastClient({
    clusterName: name,
    network: { clusterMembers: addresses },
    properties: { 'hazelcast.logging.level': 'OFF' },
    connectionStrategy: { connectionRetry: { clusterConnectTimeoutMillis: 10_000 } },
    ...config,
  });
}

/**
 * Picks a name and ports for two members, which `start` then starts one at a time.
 * @param {string[]} javaOptions
 */
export async function planCluster(javaOptions) {
  const classPath = maven('hazelcast', ['com.hazelcast:hazelcast:5.5.0', 'javax.cache:cache-api:1.1.1']);
  const name = `lookaside-${randomUUID()}`;
  const ports = await freePorts(2);
  /** @type {ReturnType<typeof launch>[]} */
  const members = [];
  return {
    name,
    addresses: ports.map((port) => `127.0.0.1:${port}`),
    async start() {
      const member = launch([...javaOptions, '-cp', classPath, SOURCE, name, ports[members.length], ...ports]);
      members.push(member);
      await member.answer();
      return member;
    },
    stop: () => Promise.all(members.map((member) => member.kill())),
  };
}

/** @param {string[]} args */
function launch(args) {
  const child = spawn('java', [...PROPERTIES, ...args], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async () => {
    const { done, value } = await lines.next();
    if (done) throw new Error('The Hazelcast member ended without answering');
    return value;
  };
  return {
    answer,
    /** @param {string} command one of those in Member.java */
    ask(command) {
      child.stdin.write(`${command}\n`);
      return answer();
    },
    /** Ends the member as a crash would, with no chance to hand over its partitions. */
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}

/** @param {number} count */
async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => String(/** @type {import('node:net').AddressInfo} */ (server.address()).port));
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
