import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { build, open } from 'lookaside';
import { beforeEach, describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { inProject, runScript, scriptArguments } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { KILLED, LINUX, limitedTo, UNIX } from '../support/systems.js';

const file = scratch();
const tagged = (tag, count) => Array.from({ length: count }, (_, n) => [`${n}`, tag]);

describe.each([1, 3])('with %i shards', (shards) => {
  const options = { shards, memoryBytes: 1 << 18 };
  let folder;
  let path;
  let before;

  const listing = () => fs.readdirSync(folder, { recursive: true }).sort();
  function contents() {
    const dictionary = open(path);
    const values = new Set(Array.from(dictionary.entries(), ({ value }) => value));
    const { size } = dictionary;
    dictionary.close();
    return [size, ...values];
  }
  function expectUntouched() {
    expect(contents()).toEqual([10, 'old']);
    expect(listing()).toEqual(before);
  }
  /** A script that builds 200,000 entries at the path, and calls `onProgress`. */
  const buildScript = (onProgress) => `
    const { build } = await import(${JSON.stringify(import.meta.resolve('lookaside'))});
    const entries = Array.from({ length: 200_000 }, (_, n) => [String(n), 'new'.repeat(9)]);
    const options = { ...${JSON.stringify(options)}, onProgress: ${onProgress} };
    await build(${JSON.stringify(path)}, entries, options).catch(({ code, message }) => console.log(JSON.stringify({ code, message })));`;

  beforeEach(async () => {
    folder = fs.mkdtempSync(file('target-'));
    path = join(folder, 'live');
    await build(path, tagged('old', 10), options);
    before = listing();
  });

  test('a failed build leaves the old dictionary, and nothing else', async () => {
    await expect(build(path, [...tagged('new', 50_000), 7], options)).rejects.toEqual(failure('BAD_INPUT'));
    await expect(build(path, [...tagged('new', 50_000), ['49999', 1]], options)).rejects.toEqual(
      failure('DUPLICATE_KEY'),
    );
    await expect(build(join(folder, 'fresh'), [7], options)).rejects.toEqual(failure('BAD_INPUT'));
    expectUntouched();
  });

  test("the source's own error comes through, and a source that is left is closed", async () => {
    const trouble = new Error('the source failed');
    let closed = 0;
    function* source(last) {
      try {
        yield* tagged('new', 10);
        yield last();
      } finally {
        closed++;
      }
    }
    await expect(
      build(
        path,
        source(() => {
          throw trouble;
        }),
        options,
      ),
    ).rejects.toBe(trouble);
    await expect(
      build(
        path,
        source(() => 7),
        options,
      ),
    ).rejects.toEqual(failure('BAD_INPUT'));
    expect(closed).toBe(2);
    expectUntouched();
  });

  test.each(['before', 'read', 'write', 'stalled'])('an abort (%s) rejects with its reason', async (moment) => {
    const controller = new AbortController();
    const reason = new Error('enough');
    const abortAt = (now) => now === moment && controller.abort(reason);
    async function* stalling() {
      yield 'a';
      setImmediate(abortAt, 'stalled');
      await new Promise(() => {});
    }
    abortAt('before');
    const source = moment === 'stalled' ? stalling() : tagged('new', 100_000);
    const building = build(path, source, {
      ...options,
      signal: controller.signal,
      onProgress: ({ phase }) => abortAt(phase),
    });
    await expect(building).rejects.toBe(reason);
    expectUntouched();
  });

  test.runIf(LINUX)('a full disk is an IO error', () => {
    // A limit on the size of files stands in for the disk.
    const under = limitedTo('fsize=512000');
    expect(runScript(buildScript('undefined'), [], { under })).toEqual({
      code: 'IO',
      message: expect.stringMatching(/live.*File too large/),
    });
    expectUntouched();
  });

  test('a killed build leaves the old dictionary, and no spills', async () => {
    const source = buildScript("({ done }) => done > 100_000 && process.kill(process.pid, 'SIGKILL')");
    expect(await once(spawn(process.execPath, scriptArguments(source), inProject), 'exit')).toEqual(KILLED);
    expectUntouched();
  });

  test('a first build that is killed leaves nothing at its path', async () => {
    fs.rmSync(path, { recursive: true });
    const source = buildScript("({ done }) => done > 100_000 && process.kill(process.pid, 'SIGKILL')");
    expect(await once(spawn(process.execPath, scriptArguments(source), inProject), 'exit')).toEqual(KILLED);
    expect(listing()).toEqual([]);
  });

  test('a first build that fails does not take a racing one with it', async () => {
    fs.rmSync(path, { recursive: true });
    const builds = [[['a', undefined]], tagged('a', 20_000), tagged('a', 20_000)];
    const outcomes = await Promise.allSettled(builds.map((entries) => build(path, entries, options)));
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'fulfilled']);
    expect(contents()).toEqual([20_000, 'a']);
    expect(listing()).toHaveLength(before.length);
  });

  test('a worker that is terminated while it writes takes nothing with it', async () => {
    const report = "({ phase }) => { if (phase === 'write') { parentPort.postMessage(phase); for (;;); } }";
    const source = `import { parentPort } from 'node:worker_threads'; ${buildScript(report)}`;
    const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`));
    await once(worker, 'message');
    await worker.terminate();
    expect(contents()).toEqual([10, 'old']);
  });

  test('racing builds leave one whole dictionary', async () => {
    await Promise.all(['a', 'b', 'c', 'd'].map((tag) => build(path, tagged(tag, 20_000), options)));
    expect(contents()).toEqual([20_000, expect.stringMatching(/^[a-d]$/)]);
    expect(listing()).toHaveLength(before.length);
  });
});

test.runIf(UNIX)('a rebuilt file keeps its permissions', async () => {
  const path = file();
  await build(path, ['a']);
  fs.chmodSync(path, 0o640);
  await build(path, ['b']);
  expect(fs.statSync(path).mode & 0o777).toBe(0o640);
});
