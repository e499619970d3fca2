import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { build } from 'lookaside';
import { sideInput } from 'lookaside/jobs';
import { beforeEach, expect, test } from 'vitest';
import { TemporaryFolder } from '../../dist/build/temporary-folder.js';
import { inProject, runScript, scriptArguments } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { KILLED } from '../support/systems.js';

const file = scratch();
const MODULE = JSON.stringify(import.meta.resolve('../../dist/build/temporary-folder.js'));
let folder;

beforeEach(() => {
  folder = fs.mkdtempSync(file('place-'));
});

const hidden = () => fs.readdirSync(folder, { recursive: true }).filter((name) => /(^|[/\\])\.lookaside-/.test(name));

function runUntilKilled(source, ...args) {
  const script = `const die = () => process.kill(process.pid, 'SIGKILL'); ${source}`;
  const { status, signal, stderr } = spawnSync(process.execPath, scriptArguments(script, ...args), inProject);
  expect([status, signal, `${stderr}`]).toEqual([...KILLED, '']);
  expect(hidden()).not.toEqual([]);
}

test.each([
  ['a file', {}, false],
  ['first shards', { shards: 3 }, false],
  ['later shards', { shards: 3 }, true],
  ['a Sparkey set', { shards: 2, kind: 'sparkey' }, true],
])('the next build removes what a killed build of %s had written', async (_, options, exists) => {
  const path = join(folder, 'live');
  if (exists) await build(path, [['a', 'old']], options);
  const source = `
    import { build } from 'lookaside';
    const onProgress = ({ done, total }) => done === total && die();
    await build(process.argv[1], [['a', 'new']], { ...${JSON.stringify(options)}, onProgress });`;
  runUntilKilled(source, path);
  await build(path, [['a', 'newer']], options);
  expect(hidden()).toEqual([]);
});

test('the next job removes the temporary dictionary of a killed full join', async () => {
  const source = `
    import { hashJoin, sideInput } from 'lookaside/jobs';
    const tmpDir = process.argv[1];
    for await (const row of hashJoin([['a', 1]], await sideInput([['b', 2]], { tmpDir }), { how: 'full', tmpDir })) die();`;
  runUntilKilled(source, folder);
  (await sideInput(['a'], { tmpDir: folder })).close();
  expect(fs.readdirSync(folder)).toEqual([]);
});

test('a live folder is left alone by this thread and by other processes, which remove their own at exit', () => {
  const live = new TemporaryFolder(folder);
  fs.writeFileSync(join(live.path, 'work'), 'kept');
  new TemporaryFolder(folder).remove();
  runScript(`import { TemporaryFolder } from ${MODULE}; new TemporaryFolder(process.argv[1]); console.log(0);`, [
    folder,
  ]);
  expect(fs.readdirSync(folder)).toEqual([basename(live.path)]);
  expect(fs.readFileSync(join(live.path, 'work'), 'utf8')).toBe('kept');
  live.remove();
  live.remove();
  expect(fs.readdirSync(folder)).toEqual([]);
});

test("threads that race never lose a folder, and a terminated one's is removed", async () => {
  const source = `
    import { writeFileSync } from 'node:fs';
    import { parentPort, workerData } from 'node:worker_threads';
    import { TemporaryFolder } from ${MODULE};
    for (let round = 0; round < 200; round++) {
      const folder = new TemporaryFolder(workerData);
      writeFileSync(folder.path + '/work', '');
      if (round < 199) folder.remove();
    }
    parentPort.postMessage('done');
    setInterval(() => {}, 1000);`;
  const url = new URL(`data:text/javascript,${encodeURIComponent(source)}`);
  const workers = [1, 2, 3].map(() => new Worker(url, { workerData: folder }));
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  expect(hidden().filter((name) => name.endsWith('work'))).toHaveLength(3);
  await Promise.all(workers.map((worker) => worker.terminate()));
  new TemporaryFolder(folder).remove();
  expect(fs.readdirSync(folder)).toEqual([]);
});

test("another machine's folder goes only when it is old, and what is not ours never", () => {
  const [recent, old, unlocked, link] = ['recent', 'oldone', 'nolock', 'linked'].map(
    (end) => `.lookaside-00000000.${end}`,
  );
  for (const name of [recent, old, unlocked, 'other']) {
    fs.mkdirSync(join(folder, name));
    fs.writeFileSync(join(folder, name, name === unlocked ? 'data' : '.lock'), '');
    if (name !== recent) fs.utimesSync(join(folder, name), 0, 0);
  }
  fs.symlinkSync('other', join(folder, link));
  new TemporaryFolder(folder).remove();
  expect(fs.readdirSync(folder).sort()).toEqual([link, unlocked, recent, 'other']);
});
