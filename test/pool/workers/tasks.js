import { setTimeout as sleep } from 'node:timers/promises';
import { resourceLimits, threadId } from 'node:worker_threads';
import { loader, open } from 'lookaside';

export default (key) => loader.get('words').get(key);

export const getMany = (keys) => loader.get('words').getMany(keys);
export const same = (record) => record;
export const sizeOfBatch = (records) => records.map(() => records.length);
export const evens = (numbers) => numbers.filter((n) => n % 2 === 0);
export const nothing = () => {};
export const print = (text) => console.log(text);
export const unknownName = () => loader.get('no such name');
export const reloadHere = () => loader.reload('words');

export async function outOfStep(n) {
  await sleep((n * 7) % 5);
  return n;
}

export async function slowThreadId() {
  await sleep(20);
  return threadId;
}

export function addAndClose(key) {
  loader.add('words', 'nowhere.dict');
  loader.get('words').close();
  return loader.get('words').get(key);
}

class QuotaError extends RangeError {
  name = 'QuotaError';
  code = 'E_QUOTA';
  retry = () => {};
}

export function failAt37(n) {
  if (n === 37) throw new QuotaError('over quota', { cause: new TypeError('the root') });
  return n;
}

export const failBatchAt37 = (numbers) => numbers.map(failAt37);
export const rejectWith = (value) => Promise.reject(value);
export const exitAt37 = (n) => (n === 37 ? process.exit(3) : n);
export const functionAt37 = (n) => (n === 37 ? { call() {} } : n);

export function throwCircle() {
  const error = new Error('round');
  error.cause = error;
  throw error;
}

export function crashInTimer() {
  setTimeout(() => {
    throw new Error('from a timer');
  });
  return new Promise(() => {});
}

export function exitSoon() {
  setTimeout(() => process.exit(1), 2);
}

export function spin(cells) {
  Atomics.add(cells, 0, 1);
  for (;;);
}

export async function waitAtGate(cells) {
  Atomics.add(cells, 0, 1);
  while (Atomics.load(cells, 1) === 0) await sleep(1);
  return threadId;
}

export async function readAroundGate([cells]) {
  const before = loader.get('words').get('version');
  await waitAtGate(cells);
  return [before, loader.get('words').get('version')];
}

export async function openAtGate({ path, cells }) {
  globalThis.kept = open(path);
  return { thread: await waitAtGate(cells), value: globalThis.kept.get('a') };
}

export const limits = () => resourceLimits;

export function hoard() {
  for (const kept = []; ; ) kept.push(new Array(1000).fill(kept.length));
}

export function searchLong({ cells, text }) {
  Atomics.add(cells, 0, 1);
  return loader.get('words').extract(text, { maxEdits: 4, boundaries: 'none' });
}
