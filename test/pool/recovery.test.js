/** A pool outlives bad files, dead workers, dropped streams and a want of resources. */
import { copyFileSync, writeFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { build } from 'lookaside';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { LINUX, limitedTo } from '../support/systems.js';
import { collect, range, root, tasks, testPool, untilFailure } from './support.js';

const file = scratch();

async function holding(value, path = file()) {
  await build(path, [['a', value]]);
  return path;
}

test('of files that were copied over, each fails and recovers alone, in old workers and in new', async () => {
  const dictionaries = { first: await holding(1), second: await holding(2), untouched: await holding(3) };
  const pool = testPool({ dictionaries, worker: new URL('./workers/holder.js', import.meta.url), threads: 1 });
  const names = Object.keys(dictionaries);
  const codeOr = (promise) => promise.catch((error) => (error.cause ?? error).code);
  async function expectState(expected) {
    for (const _ of ['old worker', 'new worker']) {
      const queried = names.map((name) => pool.dictionary(name).get('a'));
      const mapped = names.map(async (name) => (await collect(pool.map([name])))[0]);
      const enriched = names.map(async (dictionary) => {
        const [record] = await collect(pool.enrich([{ key: 'a' }], [{ dictionary, on: 'key' }]));
        return record[dictionary];
      });
      const found = await Promise.all([...queried, ...mapped, ...enriched].map(codeOr));
      expect(found).toEqual([...expected, ...expected, ...expected]);
      await untilFailure(pool.map([0], { task: 'exit' }));
    }
  }
  expect(await collect(pool.map(names))).toEqual([1, 2, 3]);
  copyFileSync(await holding('a longer value'), dictionaries.first);
  writeFileSync(dictionaries.second, 'no dictionary');
  await expectState(['FILE_CHANGED', 'FILE_CHANGED', 3]);
  await holding(10, dictionaries.first);
  await pool.reload('first');
  await expectState([10, 'FILE_CHANGED', 3]);
  await holding(20, dictionaries.second);
  await pool.reload('second');
  await expectState([10, 20, 3]);
});

test.runIf(LINUX)('a want of descriptors, at the start or at the first task, passes with them', async () => {
  const source = `
    import { closeSync, openSync } from 'node:fs';
    import { createPool } from 'lookaside';
    const pool = createPool({ dictionaries: { words: process.argv[1] }, worker: process.argv[2], threads: 1 });
    async function starved(work) {
      const held = [];
      try {
        for (;;) held.push(openSync(process.argv[1]));
      } catch {}
      const during = await work().catch(({ code }) => code);
      for (const descriptor of held) closeSync(descriptor);
      return [during, await work()];
    }
    const query = await starved(() => pool.dictionary('words').get('a'));
    const task = await starved(async () => (await pool.map(['a']).next()).value);
    console.log(JSON.stringify({ query, task }));`;
  const under = limitedTo('nofile=64');
  expect(runScript(source, [await holding(1), tasks.href], { under })).toEqual({
    query: [expect.toBeOneOf([1, 'TASK_FAILED']), 1],
    task: ['TASK_FAILED', 1],
  });
});

test('a worker module that could not load is tried again', async () => {
  const [worker, needed] = [file('needy.mjs'), file()];
  writeFileSync(
    worker,
    `import { open } from '${pathToFileURL(root)}dist/index.js';
    const words = open(${JSON.stringify(needed)});
    export default (key) => words.get(key);`,
  );
  const pool = testPool({ worker, threads: 1 });
  await expect(collect(pool.map(['a']))).rejects.toEqual(failure('TASK_FAILED', 'cannot be loaded'));
  await holding(1, needed);
  expect(await collect(pool.map(['a']))).toEqual([1]);
});

test('workers have their resourceLimits, and a call that exceeds them fails alone', async () => {
  const path = file();
  await build(path, [...range(8).map((n) => [`${n}`, n]), ['list', range(200).map((n) => ({ n }))]]);
  const resourceLimits = { maxOldGenerationSizeMb: 16, maxYoungGenerationSizeMb: 4 };
  const pool = testPool({ dictionaries: { words: path }, threads: 1, resourceLimits });
  expect(await collect(pool.map([0], { task: 'limits' }))).toMatchObject([resourceLimits]);
  const { error } = await untilFailure(pool.map([0], { task: 'hoard' }));
  expect(error).toEqual(failure('TASK_FAILED', 'record 1'));
  expect(error.cause.code).toBe('ERR_WORKER_OUT_OF_MEMORY');

  const words = pool.dictionary('words');
  const gets = () => range(8).map((n) => words.get(`${n}`));
  const answers = [...gets(), words.getMany(Array(20_000).fill('list')).catch(({ code }) => code), ...gets()];
  expect(await Promise.all(answers)).toEqual([...range(8), 'TASK_FAILED', ...range(8)]);

  for (const wrong of [7, { stackSizeMb: '4' }]) expect(() => testPool({ resourceLimits: wrong })).toThrow(TypeError);
});

test.runIf(LINUX)(
  'under a limit on the address space a pool has the workers that fit, or says that none does',
  async () => {
    const source = `
    import { execFileSync } from 'node:child_process';
    import { readFileSync } from 'node:fs';
    import { createPool } from 'lookaside';
    async function ask(spareMb) {
      const used = 1024 * /VmSize:\\s+(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];
      execFileSync('prlimit', ['--pid', String(process.pid), \`--as=\${used + spareMb * 2 ** 20}:\`]);
      const pools = [1, 32, 32].map(async (threads) => createPool({ dictionaries: { words: process.argv[1] }, threads }));
      const query = (pool) => pool.dictionary('words').get('a');
      return Promise.all(pools.map((pool) => pool.then(query, ({ code, message }) => code + ': ' + message)));
    }
    console.log(JSON.stringify([await ask(200), await ask(1100)]));`;
    const refused = expect.stringMatching(/^LIMIT: .*`threads`/);
    expect(runScript(source, [await holding(1)])).toEqual([
      [refused, refused, refused],
      [1, 1, refused],
    ]);
  },
);

test('streams that are dropped are collected and let their sources go, unless a read is waiting', async () => {
  const pool = testPool({ dictionaries: { words: await holding(1) }, threads: 1, batchSize: 10 });
  const { signal } = new AbortController();
  let released = 0;
  function* endless() {
    try {
      for (;;) yield { key: 'a' };
    } finally {
      released++;
    }
  }
  const silent = new PassThrough({ objectMode: true });
  const waiting = pool.map(silent, { task: 'same' }).next();
  for (const _ of range(5)) {
    await pool.map(endless(), { task: 'same', signal }).next();
    await pool.enrich(endless(), [{ dictionary: 'words', on: 'key' }]).next();
  }
  await expect.poll(() => globalThis.gc() ?? released, { timeout: 30_000 }).toBe(10);
  silent.end('late');
  expect(await waiting).toEqual({ done: false, value: 'late' });
});

test('return ends a read that a silent source would never answer', async () => {
  const stream = testPool({ threads: 1 }).map(new PassThrough(), { task: 'same' });
  const done = { done: true, value: undefined };
  expect(await Promise.all([stream.next(), stream.return(), stream.next()])).toEqual([done, done, done]);
});
