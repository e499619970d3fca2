import { threadId } from 'node:worker_threads';
import { carryErrorClass } from '../../dist/executor/thrown.js';

export class LineError extends RangeError {}
carryErrorClass(LineError);

/** `plan.counts` is shared: how many services were made, and how many closed. */
export default (plan) => {
  Atomics.add(plan.counts, 0, 1);
  return {
    scale({ number, milliseconds = 0 }) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
      return { product: number * plan.factor, thread: threadId };
    },
    fail() {
      throw Object.assign(new LineError('bad line', { cause: new TypeError('the root') }), { code: 'E', line: 7 });
    },
    close: () => Atomics.add(plan.counts, 1, 1),
  };
};
