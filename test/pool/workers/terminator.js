// A program that terminates busy workers. Its main thread never loads the addon, and so watches through /proc.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';

const [path, total] = process.argv.slice(2);
const mappings = () => readFileSync('/proc/self/maps', 'utf8').split(path).length - 1;
let started = 0;
let mappedWhileBusy = 0;

async function startAndTerminate() {
  while (started < Number(total)) {
    const worker = new Worker(new URL('./busy.js', import.meta.url), { workerData: { path, throws: started++ % 2 } });
    await once(worker, 'message');
    if (mappings() > 0) mappedWhileBusy++;
    await worker.terminate();
  }
}

await Promise.all([startAndTerminate(), startAndTerminate()]);
console.log(JSON.stringify({ mappedWhileBusy, mappedAfter: mappings() }));
