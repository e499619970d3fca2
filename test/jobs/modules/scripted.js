// Does what its records and keys tell it to.
import { threadId } from 'node:worker_threads';
import { loader } from 'lookaside';

const forever = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);

/** Returns once another thread has come here too. */
function meet(cell) {
  if (Atomics.add(cell, 0, 1) === 0) Atomics.wait(cell, 0, 1);
  else Atomics.notify(cell, 0);
}

export function* map(record) {
  if (record === 'throw') throw Object.assign(new RangeError('out of luck'), { code: 'LUCK' });
  if (record === 'exit') process.exit(3);
  if (record === 'hang') forever();
  if (record === 'log') console.log('logged');
  if (record === 'linger') setInterval(() => {}, 1000);
  if (record === 'no pair') yield 'k';
  else if (record === 'no value') yield ['k', new Set()];
  else if (record === 'look up') yield ['list', loader.get('side').get('k')];
  else if (record.count) for (let i = 0; i < record.count; i++) yield [record.key, { i, text: record.text }];
  else if (record.meet) yield ['list', meet(record.meet) ?? threadId];
  else yield [record, 1];
}

export function reduce(key, values) {
  if (key === 'reduce throws') throw new Error('out of luck');
  if (key === 'reduce exits') process.exit(3);
  if (key === 'reduce forgets') return undefined;
  if (key === 'reduce twice') return [...values, ...values];
  if (key === 'reduce swallows')
    return Promise.resolve()
      .then(() => [...values])
      .catch(() => 0);
  if (key === 'list') return [...values];
  if (key === 'first') return values.next().value.i;
  let count = 0;
  for (const value of values) if (value === 1 || value.i === count) count++;
  return count;
}
