import { readFileSync, writeFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { build } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { onTestFinished, vi } from 'vitest';
import { CallingThread } from '../../dist/executor/calling-thread.js';
import { Executor } from '../../dist/executor/executor.js';

/** Until the calling test ends, leaves every chunk to workers, which a small input would never reach. */
export function onlyWorkers() {
  const { run } = Executor.prototype;
  vi.spyOn(CallingThread.prototype, 'work').mockResolvedValue();
  vi.spyOn(Executor.prototype, 'run').mockImplementation(function (...call) {
    this.start();
    return run.apply(this, call);
  });
  onTestFinished(() => vi.restoreAllMocks());
}

/** A stream that keeps what is written to it, and gives it as `text()`. */
export function collector() {
  const pieces = [];
  const write = (piece, _encoding, done) => done(null, pieces.push(piece));
  return Object.assign(new Writable({ write }), { text: () => Buffer.concat(pieces).toString() });
}

/** What `enrichFile` resolves to, with its output as `text`. */
export async function enrichToText(inputs, lookups, options) {
  const output = collector();
  return { ...(await enrichFile(inputs, output, lookups, options)), text: output.text() };
}

/** The process warnings of this code that are emitted while `work` runs. */
export async function warningsOf(code, work) {
  const spy = vi.spyOn(process, 'emitWarning').mockReturnValue();
  try {
    await work();
    return spy.mock.calls.filter(([, options]) => options.code === code).map(([message]) => message);
  } finally {
    spy.mockRestore();
  }
}

/** Builds keys from `'0'` to `'599'` with text or objects as values, and damages the value of `'500'`. */
export async function buildDamaged(path, shape) {
  const textOf = (id) => (id === 500 ? 'damaged' : `v${id}`);
  const entries = Array.from({ length: 600 }, (_, id) => [`${id}`, shape === 'text' ? textOf(id) : { v: textOf(id) }]);
  await build(path, entries);
  const bytes = readFileSync(path);
  // In text this is no UTF-8. Before an object's string it is the length of a far longer one.
  if (shape === 'text') bytes[bytes.indexOf('damaged')] = 0xff;
  else bytes[bytes.indexOf('damaged') - 1] = 0xdb;
  writeFileSync(path, bytes);
  return path;
}
