/** What a pool's workers serve. */
import type { Progress } from '../../executor/service.js';
import { follow } from './follow.js';
import { lookUp } from './look-up.js';
import { answer } from './queries.js';
import { runTask } from './tasks.js';

const methods = { lookUp, answer, runTask };

const service = {
  follow,
  call([listing, method, request]: [string, keyof PoolMethods, unknown], progress: Progress): unknown {
    follow(listing);
    return methods[method](request as never, progress);
  },
};

/** What can be called with the pool's dictionaries in the `loader`. */
export type PoolMethods = typeof methods;

/** The service of a pool's executor. */
export type PoolService = typeof service;

export default (): PoolService => service;
