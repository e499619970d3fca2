/**
 * What Piscina runs in each worker; it waits for the promise. It loads this file with `require`, hence two rules.
 *
 * It is CommonJS, because Node.js 20 aborts the process if a worker is terminated while it requires an ES module.
 *
 * It reaches our code through `import()` alone. To `require`, tsx and its like answer with a CommonJS copy, whose
 * `loader` would not be the one that tasks import.
 */
import threads = require('node:worker_threads');

export = import(threads.workerData.loop).then(({ receive }) => receive);
