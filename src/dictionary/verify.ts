import { setImmediate, setTimeout } from 'node:timers/promises';
import { addon, finishStep, type Slot } from '../addon.js';
import { show } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { type Page, pagesOf } from './pages.js';
import { Reader } from './reader.js';

/** Waits for some native work that has a single step, and releases it. */
export async function runToEnd(work: Slot, signal?: AbortSignal): Promise<void> {
  try {
    await finishStep(
      () => work,
      () => signal?.throwIfAborted(),
    );
  } finally {
    addon.release(work);
  }
}

/** As `runToEnd`, but it polls, because a wait in the addon keeps the process alive. */
async function runInBackground(work: Slot, signal: AbortSignal): Promise<void> {
  try {
    while (addon.poll(work) !== undefined) await setTimeout(10, undefined, { signal, ref: false });
  } finally {
    addon.release(work);
  }
}

/**
 * Checks a whole dictionary. Ours have checksums, which another thread tests. Of other formats that thread walks what
 * it can, and then every entry is read here, where the codecs are, a page to each turn of the event loop.
 * A check in the `background` keeps no process alive, and ends when that signal aborts.
 */
export async function verify(source: Reader, background?: AbortSignal): Promise<void> {
  const finish = (work: Slot): Promise<void> => (background ? runInBackground(work, background) : runToEnd(work));
  const { format, mappings } = source.description;
  if (format === 'lookaside') return finish(addon.startVerify(source.slot));
  source.checkOpen();
  // A reader of its own, so that the caller may close theirs meanwhile.
  const reader = new Reader(source.path, mappings, { keys: 'auto', values: 'auto' });
  try {
    await finish(addon.startVerify(reader.slot));
    // Reading the description is what checks it.
    void reader.info;
    for (const page of pagesOf(reader)) {
      if (format === 'sparkey') checkFound(reader, page);
      else reader.results.values(page.rows);
      await (background ? setTimeout(0, undefined, { signal: background, ref: false }) : setImmediate());
    }
  } finally {
    reader.close();
  }
}

/** An entry of a log counts only if the right shard's index leads to it. */
function checkFound(reader: Reader, { rows, count }: Page): void {
  const spans = new Uint32Array(2 * count);
  for (let row = 0; row < count; row++) {
    spans[2 * row] = rows.keyStart(row);
    spans[2 * row + 1] = rows.valueStart(row);
  }
  const answers = reader.lookUp({ bytes: rows.bytes, spans, count });
  for (let row = 0; row < count; row++) {
    if (answers.found(row)) continue;
    const key = Buffer.from(rows.bytes.subarray(rows.keyStart(row), rows.valueStart(row))).toString();
    throw new LookasideError(
      'CORRUPT',
      `${reader.path} is damaged: its index does not lead to the key ${show(key)}. Build it again, or restore a good copy.`,
    );
  }
}
