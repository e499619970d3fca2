/** One mapping for all threads, one copy in memory for all processes, and nothing left behind. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readFileSync, symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, loader, open } from 'lookaside';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { LINUX } from '../support/systems.js';
import { collect, gate, node, range, testPool } from './support.js';

const file = scratch();
const program = (name) => fileURLToPath(new URL(`./workers/${name}.js`, import.meta.url));

/** A process's share of the memory that holds the file at `path`: its proportional set size, in bytes. */
function shareOf(pid, path) {
  const regions = readFileSync(`/proc/${pid}/smaps`, 'utf8').split(/^(?=[0-9a-f]+-[0-9a-f]+ )/m);
  const sizes = regions.filter((region) => region.includes(path)).map((region) => /^Pss: +(\d+)/m.exec(region)[1]);
  return sizes.reduce((sum, kilobytes) => sum + 1024 * Number(kilobytes), 0);
}

test('four workers that open a file by different paths share one mapping', async () => {
  const path = file();
  const { bytes } = await build(path, [['a', 1]]);
  symlinkSync(path, file('symbolic'));
  linkSync(path, file('hard'));
  const paths = [path, file('symbolic'), file('hard'), relative(process.cwd(), path)];

  const pool = testPool({ threads: 4, batchSize: 1 });
  const { cells, arrivals, open: openGate } = gate();
  const records = paths.map((each) => ({ path: each, cells }));
  const opened = collect(pool.map(records, { task: 'openAtGate' }));
  await expect.poll(arrivals, { timeout: 30_000 }).toBe(4);
  openGate();
  expect((await opened).map(({ value }) => value)).toEqual([1, 1, 1, 1]);
  expect(new Set((await opened).map(({ thread }) => thread)).size).toBe(4);
  expect(loader.stats()).toEqual([{ path: expect.any(String), bytes, references: 4 }]);
  await pool.close();
  expect(loader.stats()).toEqual([]);
});

test.runIf(LINUX)('four processes that read a file hold one copy of it between them', async () => {
  const path = file();
  const entries = range(8000).map((n) => [`key${n}`, `${n}`.padEnd(4000, '.')]);
  const { bytes } = await build(path, entries, { kind: 'hash' });
  const readers = range(4).map(() => fork(program('reader'), [path]));
  onTestFinished(() => {
    for (const reader of readers) reader.kill();
  });
  const found = await Promise.all(readers.map((reader) => once(reader, 'message')));
  expect(found.map(([count]) => count)).toEqual([8000, 8000, 8000, 8000]);
  expect(readers.reduce((sum, { pid }) => sum + shareOf(pid, path), 0) / bytes).toBeCloseTo(1, 1);
});

test.runIf(LINUX)(
  '200 workers terminated during a search or a throw harm nothing and release their mappings',
  async () => {
    const path = file();
    await build(
      path,
      range(20_000).map((n) => `key${n}`),
    );
    const { stdout } = await node([program('terminator'), path, '200'], { timeout: 110_000 });
    expect(JSON.parse(stdout)).toEqual({ mappedWhileBusy: 200, mappedAfter: 0 });
  },
);

test('a million abandoned iterators in one synchronous loop leave memory level', async () => {
  const path = file();
  await build(path, ['a', 'b']);
  const dictionary = open(path);
  const residentAfter = (count) => {
    for (let i = 0; i < count; i++) dictionary.entries().next();
    return process.memoryUsage.rss();
  };
  const warm = residentAfter(200_000);
  expect(residentAfter(800_000) - warm).toBeLessThan(32 * 2 ** 20);
  dictionary.close();
});
