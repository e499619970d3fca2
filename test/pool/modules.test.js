/** Worker modules of every kind, and programs that are started in every way. */
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { collect, node, root, script, tasks, testPool } from './support.js';

const file = scratch();
const dictionaries = { words: file() };
const project = file('a project #1');

function write(name, source) {
  writeFileSync(join(project, name), source);
  return join(project, name);
}

/** A program that makes a pool on `worker`, runs `body` and does not close the pool. */
const program = (worker, body) => `
  import { createPool } from 'lookaside';
  const pool = createPool(${JSON.stringify({ dictionaries, worker, threads: 1 })});
  ${body}`;
const printLookups = `
  for await (const value of pool.map(['a'])) console.log(value);
  for await (const { words } of pool.enrich([{ key: 'a' }], [{ dictionary: 'words', on: 'key' }])) console.log(words);`;

beforeAll(async () => {
  await build(dictionaries.words, [['a', 'found']]);
  mkdirSync(join(project, 'node_modules'), { recursive: true });
  symlinkSync(root, join(project, 'node_modules/lookaside'));
  symlinkSync(join(root, 'node_modules/tsx'), join(project, 'node_modules/tsx'));
});

const imported = "import { loader } from 'lookaside'; const words = loader.get('words');";
const required = "const words = require('lookaside').loader.get('words'); const get = (key) => words.get(key);";

test.each([
  ['es.mjs', `${imported} await 0; export const get = (key) => words.get(key); export default get;`, pathToFileURL],
  ['function.cjs', `${required} module.exports = Object.assign(get, { get });`, (path) => pathToFileURL(path).href],
  ['compiled.cjs', `${required} Object.assign(exports, { __esModule: true, default: get, get });`, String],
])('runs %s from a path with spaces', async (name, source, spell) => {
  const pool = testPool({ dictionaries, worker: spell(write(name, source)), threads: 1 });
  expect(await collect(pool.map(['a']))).toEqual(['found']);
  expect(await collect(pool.map(['a'], { task: 'get' }))).toEqual(['found']);
});

test('a module that cannot be loaded fails its tasks, but not the lookups', async () => {
  const pool = testPool({ dictionaries, worker: write('broken.mjs', 'export default ('), threads: 1 });
  const error = await collect(pool.map(['a'])).catch((thrown) => thrown);
  expect(error).toEqual(failure('TASK_FAILED', 'broken.mjs cannot be loaded'));
  expect(error.cause).toBeInstanceOf(SyntaxError);
  expect(await pool.dictionary('words').get('a')).toBe('found');
});

test('a module that ends its worker as it loads is not tried for ever', async () => {
  const pool = testPool({ worker: write('quits.mjs', 'process.exit(4);'), threads: 1 });
  await expect(collect(pool.map(['a']))).rejects.toEqual(failure('TASK_FAILED', /worker died.*4/));
});

test('a TypeScript worker fails with a pointer to the recipes in the docs, and runs by each', async () => {
  // Even a Node.js that strips types cannot run an enum.
  const source = `${imported} enum Unused { A } export default (key: string): unknown => words.get(key);`;
  const pool = testPool({ dictionaries, worker: write('tasks.mts', source), threads: 1 });
  await expect(collect(pool.map(['a']))).rejects.toEqual(
    failure('TASK_FAILED', '"TypeScript workers" in docs/pool.md'),
  );

  write('tasks.ts', source);
  const manual = readFileSync(join(root, 'docs/pool.md'), 'utf8');
  const [esm, commonJs] = Array.from(manual.matchAll(/```js\n\/\/ (worker\.[cm]js)\n(.*?)```/gs), ([, name, recipe]) =>
    program(write(name, recipe), printLookups),
  );
  const runs = await Promise.all([script(esm, ['--expose-gc', '--import', 'tsx']), script(commonJs)]);
  expect(runs.map(({ stdout }) => stdout)).toEqual(['found\nfound\n', 'found\nfound\n']);
});

test('a pool keeps the process alive while it is busy, and only then', async () => {
  const body = `
    createPool({ dictionaries: {}, threads: 1 });
    await pool.map(Array(50).fill(0), { task: 'outOfStep' }).next();
    await pool.map([37], { task: 'exitAt37' }).next().catch(({ code }) => console.log(code));
    await pool.reload('words');
    pool.map([0], { task: 'slowThreadId' }).next().then(() => pool.map(['last words'], { task: 'print' }).next());`;
  expect(await script(program(tasks, body))).toMatchObject({ stdout: 'TASK_FAILED\nlast words\n', stderr: '' });
});

test('workers that cannot start fail the work instead of leaving it waiting', async () => {
  const hook = write('hook.cjs', "if (!require('node:worker_threads').isMainThread) throw new Error('no workers');");
  const main = program(tasks, "await pool.dictionary('words').get('a').catch(({ code }) => console.log(code));");
  const { stdout, stderr } = await script(main, ['--require', hook]);
  expect(stdout).toBe('TASK_FAILED\n');
  expect(stderr).toContain('no workers');
});

test('a CommonJS program can make a pool, and loads Piscina only then', async () => {
  const { stdout } = await node([
    '-e',
    `const { createPool } = require('lookaside');
    const loaded = () => Object.keys(require.cache).some((path) => path.includes('piscina'));
    const before = loaded();
    const pool = createPool(${JSON.stringify({ dictionaries, threads: 1 })});
    pool.dictionary('words').get('a').then((value) => console.log(JSON.stringify([before, loaded(), value])));`,
  ]);
  expect(JSON.parse(stdout)).toEqual([false, true, 'found']);
});

// Node.js 20 aborts if a worker is terminated in the middle of that, as `close` may do to one that is starting.
test('a worker starts without requiring an ES module', async () => {
  const worker = write(
    'required.cjs',
    `const { isModuleNamespaceObject } = require('node:util').types;
    exports.all = () => Object.values(require.cache).map((it) => [it.filename, isModuleNamespaceObject(it.exports)]);`,
  );
  const [required] = await collect(testPool({ dictionaries, worker }).map([0], { task: 'all' }));
  expect(required).toContainEqual([expect.stringMatching(/executor.worker.main/), false]);
  expect(required.filter(([, isEs]) => isEs)).toEqual([]);
});
