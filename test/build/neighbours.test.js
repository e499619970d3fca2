// A build shares its process, its folder and its files with others.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { addon } from '../../dist/addon.js';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { UNIX } from '../support/systems.js';

const file = scratch();
const LAYOUTS = [
  ['a file', {}],
  ['shards', { shards: 3 }],
  ['a Sparkey store', { kind: 'sparkey' }],
  ['a Sparkey set', { kind: 'sparkey', shards: 3 }],
];

function valueAt(path) {
  const dictionary = open(path);
  const value = dictionary.get('a');
  dictionary.close();
  return value;
}

describe.each(LAYOUTS.slice(1))('while the folder of %s is locked', (_, options) => {
  test('a build waits, with the event loop running, and can be cancelled', async () => {
    const folder = fs.mkdtempSync(file('locked-'));
    const path = join(folder, 'live');
    await build(path, [['a', 'old']], options);
    const before = fs.readdirSync(folder, { recursive: true });
    const waiting = async (signal) => {
      let building;
      await new Promise((written) => {
        const onProgress = ({ done, total }) => done === total && written();
        building = build(path, [['a', 'new']], { ...options, signal, onProgress });
      });
      await sleep(30);
      return { building };
    };

    const lock = addon.tryLock(options.shards ? path : folder);
    const controller = new AbortController();
    const cancelled = await waiting(controller.signal);
    controller.abort(new Error('enough'));
    await expect(cancelled.building).rejects.toBe(controller.signal.reason);
    expect(fs.readdirSync(folder, { recursive: true })).toEqual(before);

    const patient = await waiting();
    expect(valueAt(path)).toBe('old');
    addon.release(lock);
    await patient.building;
    expect(valueAt(path)).toBe('new');
  });
});

test.runIf(UNIX).each(LAYOUTS)(
  'rebuilding %s keeps the mode, and the owner where that is allowed',
  async (_, options) => {
    const folder = fs.mkdtempSync(file('owned-'));
    const files = () =>
      fs
        .readdirSync(folder, { recursive: true })
        .map((name) => join(folder, name))
        .filter((path) => fs.statSync(path).isFile());
    const [uid, gid] = process.getuid() === 0 ? [1234, 5678] : [process.getuid(), process.getgid()];
    await build(join(folder, 'live'), [['a', 'old']], options);
    for (const path of files()) {
      fs.chownSync(path, uid, gid);
      fs.chmodSync(path, 0o640);
    }
    await build(join(folder, 'live'), [['a', 'new']], { ...options, ...(options.shards && { shards: 5 }) });
    for (const path of files())
      expect(fs.statSync(path)).toMatchObject({ uid, gid, mode: fs.constants.S_IFREG | 0o640 });
  },
);

test.runIf(UNIX)("builds, verify and warm need none of libuv's threads", () => {
  const source = `
    import { execFileSync } from 'node:child_process';
    import { closeSync, open as openFile, openSync } from 'node:fs';
    import { build, open } from 'lookaside';
    const [, path, pipe] = process.argv;
    execFileSync('mkfifo', [pipe]);
    // Opening a pipe that has no writer occupies the pool's only thread.
    openFile(pipe, 'r', () => {});
    await build(path, Array.from({ length: 100_000 }, (_, n) => String(n)), { shards: 2 });
    await Promise.all([open(path).verify(), open(path).warm()]);
    closeSync(openSync(pipe, 'w'));
    console.log(open(path).size);`;
  const options = { env: { ...process.env, UV_THREADPOOL_SIZE: '1' }, timeout: 60_000 };
  expect(runScript(source, [file(), file()], options)).toBe(100_000);
});
