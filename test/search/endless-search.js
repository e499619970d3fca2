import { parentPort, workerData } from 'node:worker_threads';
import { open } from 'lookaside';
import { addon } from '../../dist/addon.js';

if (workerData.flag) addon.setStopFlag(workerData.flag);
const words = open(workerData.path);
const text = 'lookaside '.repeat(200_000);
parentPort.postMessage('searching');
words.extract(text, { maxEdits: 4, boundaries: 'none' });
