// The worker module of soak.ts.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { loader } from '../dist/index.js';

const table = loader.get('table');

/** @param {string} key */
export const get = (key) => table.get(key);

/**
 * Gives way in mid-batch, which is when a careless reload would strike.
 * @param {string[]} keys
 */
export async function getMany(keys) {
  const before = table.info.metadata;
  await nextTurn();
  if (table.info.metadata !== before) throw new Error('The dictionary changed under a batch');
  return table.getMany(keys);
}
