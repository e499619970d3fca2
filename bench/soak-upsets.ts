/** What soak.ts does to its pool besides lookups, reloads and kills. None of it may disturb those. */
import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { build, LookasideError, type Pool } from '../dist/index.js';
import { keyOf, pairs, seeded } from './data.js';
import { workFolder } from './harness.js';

const KEYS = 5000;
const file = workFolder();
const random = seeded(2);

/** The dictionaries that the upsets need of the pool. */
export const dictionaries = { searched: file('searched.dict'), overwritten: file('overwritten.dict') };
await build(dictionaries.searched, pairs(KEYS, String));
await build(
  dictionaries.overwritten,
  pairs(KEYS, () => 0),
);

export const counts = { aborted: 0, dropped: 0, collected: 0, overwritten: 0 };

/** Finding every key in this, within 4 edits, takes far longer than the whole run. */
const ENDLESS = Array.from({ length: 100_000 }, (_, n) => keyOf(KEYS + n)).join('');

/** A call may be unlucky enough to lose its worker to each of several kills. */
function unlessKilled(error: unknown): undefined {
  if (error instanceof LookasideError && error.code === 'TASK_FAILED' && /died/.test(error.message)) return undefined;
  throw error;
}

/** Aborts a search before or after it has begun. The query that travels with it must be answered. */
export async function abortSearch(pool: Pool): Promise<void> {
  const searched = pool.dictionary('searched');
  const controller = new AbortController();
  const entry = random(KEYS);
  const companion = searched.get(keyOf(entry));
  const search = searched.extract(ENDLESS, { maxEdits: 4, boundaries: 'none', signal: controller.signal });
  const rejected = assert.rejects(search, (reason) => reason === 'enough' || !unlessKilled(reason));
  await sleep(random(50));
  controller.abort('enough');
  assert.equal(await companion, String(entry));
  await rejected;
  counts.aborted++;
}

/** Reads one result of an endless stream, and forgets the stream with all that it has read ahead. */
export async function dropStream(pool: Pool): Promise<void> {
  function* records(): Generator<{ key: string; ballast: number[] }> {
    try {
      for (let n = 0; ; n++) yield { key: keyOf(n % KEYS), ballast: Array(100).fill(n) };
    } finally {
      counts.collected++;
    }
  }
  const { value } = await pool.enrich(records(), [{ dictionary: 'searched', on: 'key', match: 'fuzzy' }]).next();
  assert.equal(value.searched, '0');
  counts.dropped++;
}

/** Copies over a mapped file while it is being queried. Each answer is right, or says that the file has changed. */
export async function overwrite(pool: Pool): Promise<void> {
  const overwritten = pool.dictionary('overwritten');
  const [old, next] = [counts.overwritten, counts.overwritten + 1];
  await build(
    file('next.dict'),
    pairs(KEYS, () => next),
  );
  const answers = Promise.allSettled(Array.from({ length: 500 }, (_, n) => overwritten.get(keyOf(n))));
  await sleep(random(3));
  copyFileSync(file('next.dict'), dictionaries.overwritten);
  for (const answer of await answers) {
    if (answer.status === 'fulfilled') assert.equal(answer.value, old);
    else assert.equal(answer.reason.code, 'FILE_CHANGED');
  }
  await pool.reload('overwritten');
  assert.equal(await overwritten.get(keyOf(0)), next);
  counts.overwritten++;
}
