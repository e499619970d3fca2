/** Each test waits out a few polls, so they run side by side. */
import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build, createPool, loader } from 'lookaside';
import { describe, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { mappingsOf, range, script } from './support.js';

const file = scratch();
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 });

async function version(number, path = file(), options = {}) {
  const entries = range(2000).map((n) => [`key${n}`, `${number}`]);
  await build(path, entries, { kind: 'hash', ...options });
  return path;
}

function publish(bytes, path) {
  writeFileSync(`${path}.new`, bytes);
  renameSync(`${path}.new`, path);
}

const owners = {
  pool(path, watch) {
    const pool = createPool({ dictionaries: { [path]: path }, threads: 1, watch });
    return { dictionary: pool.dictionary(path), stop: () => pool.close() };
  },
  loader(path, watch) {
    loader.add(path, path, { watch });
    return { dictionary: loader.get(path), stop: () => loader.add(path, path, { watch: false }) };
  },
};

describe.for(Object.keys(owners))('watch, in the %s', { concurrent: true }, (owner) => {
  /** Watches `path` under a load of queries. `seen` lists what those found, in turn: versions, or errors' codes. */
  function watching(path, onTestFinished) {
    const [reloads, errors, seen] = [[], [], []];
    const watch = { onReload: (name) => reloads.push(name), onError: (error, name) => errors.push([error, name]) };
    const { dictionary, stop } = owners[owner](path, watch);
    const ask = async () => [...new Set(await dictionary.getMany(['key0', 'key700', 'key1400', 'key1999']))].join();
    let running = true;
    const load = (async () => {
      for (; running; await sleep(10)) {
        const found = await ask().catch((error) => error.code);
        if (found !== seen.at(-1)) seen.push(found);
      }
    })();
    onTestFinished(async () => {
      running = false;
      await load;
      await stop();
    });
    return { reloads, errors, seen };
  }

  test('follows a rename, and stays with it past a damaged file and a missing one', async (context) => {
    const { expect } = context;
    const path = await version(1);
    const { reloads, errors, seen } = watching(path, context.onTestFinished);
    await version(2, path);
    await until(() => expect(seen.at(-1)).toBe('2'));
    await until(() => expect(mappingsOf(path)).toHaveLength(1));

    const halfZeros = readFileSync(await version(3));
    publish(halfZeros.fill(0, halfZeros.length / 2), path);
    await until(() => expect(errors).toEqual([[failure('CORRUPT', path), path]]));
    rmSync(path);
    await until(() => expect(errors[1]).toEqual([failure('NOT_FOUND', path), path]));
    await version(4, path);
    await until(() => expect(seen).toEqual(['1', '2', '4']));
    await until(() => expect([reloads, errors.length]).toEqual([[path, path], 2]));
  });

  test('follows a link that is swapped further up the path, to shards and through their rebuild', async (context) => {
    const [first, second, link] = [file(), file(), file()];
    for (const folder of [first, second]) mkdirSync(folder);
    await version(1, join(first, 'words'));
    await version(2, join(second, 'words'), { shards: 3 });
    symlinkSync(first, link);
    const { errors, seen } = watching(join(link, 'words'), context.onTestFinished);
    symlinkSync(second, `${link}.new`);
    renameSync(`${link}.new`, link);
    await until(() => context.expect(seen.at(-1)).toBe('2'));
    await version(3, join(second, 'words'), { shards: 2 });
    await until(() => context.expect([seen, errors]).toEqual([['1', '2', '3'], []]));
  });

  test.for([
    ['to a new file', rmSync, ['1', '2']],
    ['over the mapped file', (path) => writeFileSync(path, ''), ['1', 'FILE_CHANGED', '2']],
  ])('waits in silence for a slow copy %s', async ([, begin, expected], { expect, onTestFinished }) => {
    const path = await version(1);
    const bytes = readFileSync(await version(2));
    const { errors, seen } = watching(path, onTestFinished);
    await until(() => expect(seen).toEqual(['1']));
    begin(path);
    const piece = Math.ceil(bytes.length / 25);
    for (let start = 0; start < bytes.length; start += piece) {
      appendFileSync(path, bytes.subarray(start, start + piece));
      await sleep(100);
    }
    await until(() => expect([seen, errors]).toEqual([expected, []]));
  });

  test('follows a Sparkey store', async ({ expect, onTestFinished }) => {
    const path = await version(1, file(), { kind: 'sparkey' });
    const { seen } = watching(path, onTestFinished);
    await version(2, path, { kind: 'sparkey' });
    await until(() => expect(seen).toEqual(['1', '2']));
  });

  test('refuses a wrong option', async ({ expect }) => {
    const path = await version(1);
    for (const watch of ['yes', null, { onError: 1 }]) expect(() => owners[owner](path, watch)).toThrow(TypeError);
  });
});

test.concurrent('the loader opens a file that comes late', async ({ expect }) => {
  const path = file();
  const reloads = [];
  loader.add('late', path, { watch: { onReload: (name) => reloads.push(name) } });
  await version(1, path);
  await until(() => expect(reloads).toEqual(['late']));
  loader.add('late', path, { watch: false });
  expect(loader.get('late').get('key1')).toBe('1');
});

test.concurrent('with no listener a bad file is a warning, and watching keeps no process alive', async ({ expect }) => {
  const path = JSON.stringify(await version(1));
  const { stdout } = await script(`
    import { renameSync, writeFileSync } from 'node:fs';
    import { createPool, loader } from 'lookaside';
    const pool = createPool({ dictionaries: { pooled: ${path} }, threads: 1, watch: true });
    loader.add('loaded', ${path}, { watch: true });
    writeFileSync(${path} + '.new', 'no dictionary');
    renameSync(${path} + '.new', ${path});
    const alive = setInterval(() => {}, 1000);
    const warnings = [];
    process.on('warning', async ({ code, message }) => {
      if (warnings.push(code + ': ' + message.split('.')[0]) < 2) return;
      clearInterval(alive);
      const found = [loader.get('loaded').get('key1'), await pool.dictionary('pooled').get('key1')];
      console.log(JSON.stringify([...warnings.sort(), ...found]));
    });`);
  expect(JSON.parse(stdout)).toEqual([
    "LOOKASIDE_RELOAD_FAILED: The dictionary 'loaded' was not reloaded",
    "LOOKASIDE_RELOAD_FAILED: The dictionary 'pooled' was not reloaded",
    '1',
    '1',
  ]);
});
