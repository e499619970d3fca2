// Chooses the node for each attempt. Left to itself, @ydbjs/core 6.0 marks no node as dead, and moves on by two nodes
// with each call, so that a retry can return to the same dead node for ever.
import { DiscoveryServiceDefinition, ListEndpointsResultSchema } from '@ydbjs/api/discovery';
import type { Driver } from '@ydbjs/core';
import { connect, resultOf, type Service } from './service.js';
import { backOff, isUnreachable } from './status.js';

/** How long what is known of the nodes is trusted. The driver looks for new ones as often. */
const TRUST_MS = 60_000;
const DISCOVERY_MS = 5000;

/** Where one attempt goes. Without a `node`, the driver chooses. */
export interface Route {
  node: bigint | undefined;
  service: Service;
}

const known = new WeakMap<Driver, Nodes>();

/** The nodes behind one driver. Until something fails, the driver chooses among them. */
export class Nodes {
  readonly #driver: Driver;
  /** The nodes that have not been found dead, the next one first. */
  #alive: bigint[] = [];
  #trustedUntil = 0;
  #listing: Promise<void> | undefined;

  private constructor(driver: Driver) {
    this.#driver = driver;
  }

  /** All reads and writes through `driver` share what they learn. */
  static of(driver: Driver): Nodes {
    const nodes = known.get(driver) ?? new Nodes(driver);
    known.set(driver, nodes);
    return nodes;
  }

  /** Where the next attempt is to go. */
  next(): Route {
    if (Date.now() > this.#trustedUntil) this.#alive = [];
    const node = this.#alive.shift();
    if (node !== undefined) this.#alive.push(node);
    return { node, service: connect(this.#driver, node) };
  }

  /** As `backOff`, after an attempt on `route`. It sees to it that the next one goes elsewhere. */
  async recover(route: Route, error: unknown, failures: number, signal?: AbortSignal): Promise<void> {
    if (isUnreachable(error)) this.#alive = this.#alive.filter((node) => node !== route.node);
    await backOff(error, failures, signal);
    if (this.#alive.length > 0 || this.#driver.options['ydb.sdk.enable_discovery'] === false) return;
    this.#listing ??= this.#list().finally(() => {
      this.#listing = undefined;
    });
    await this.#listing;
  }

  /** Runs `attempt` until it succeeds or `backOff` gives up. */
  async retry<T>(attempt: (service: Service) => Promise<T>): Promise<T> {
    for (let failures = 1; ; failures++) {
      const route = this.next();
      try {
        return await attempt(route.service);
      } catch (error) {
        await this.recover(route, error, failures);
      }
    }
  }

  /** Asks whichever node answers for the list of all. If none does, the driver goes on choosing. */
  async #list(): Promise<void> {
    const { listEndpoints } = DiscoveryServiceDefinition;
    // gRPC refuses a method without a path before anything is sent, but after the driver has moved on by one node.
    const discovery = this.#driver.createClient({ listEndpoints, skip: { ...listEndpoints, path: null as never } });
    const request = { database: this.#driver.database };
    for (const skips of [false, true]) {
      if (skips) await discovery.skip(request).catch(() => {});
      try {
        const response = await discovery.listEndpoints(request, { signal: AbortSignal.timeout(DISCOVERY_MS) });
        this.#alive = resultOf(response, ListEndpointsResultSchema).endpoints.map(({ nodeId }) => BigInt(nodeId));
        this.#trustedUntil = Date.now() + TRUST_MS;
        return;
      } catch {
        // The failure that led here is the one to report.
      }
    }
  }
}
