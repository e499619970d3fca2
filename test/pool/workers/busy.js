// Opens a dictionary, says so, and then searches or throws until it is terminated.
// It calls the addon directly, since loading the whole library 200 times would take most of the test.
import { parentPort, workerData } from 'node:worker_threads';
import { addon, Search } from '../../../dist/addon.js';

const { path, throws } = workerData;
const { slot } = addon.open(path, [path]);
parentPort.postMessage('busy');
for (;;) {
  try {
    if (throws) addon.open(path, [`${path}.absent`]);
    else addon.search(slot, Search.Fuzzy, 'key1234', 3, 1000, 0, 1);
  } catch (error) {
    if (error.code !== 'NOT_FOUND') throw error;
  }
}
