import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { build, createPool, open } from 'lookaside';
import { mapReduce } from 'lookaside/jobs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseTagged, stringifyTagged } from '../../dist/values/tagged-json.js';
import { sparkPython } from '../../scripts/tools/python-peers.js';
import { byBytes, collect, counting } from '../jobs/model.js';
import { scratch } from '../support/scratch.js';
import { inProject, install, MAIN, runOnPool, sortedLines, TEXTS } from './spark/places.js';

const path = scratch();
const python = sparkPython();
const home = execFileSync(python, ['-c', 'import pyspark; print(pyspark.__path__[0], end="")']).toString();
afterAll(() => rmSync(`${home}/work`, { recursive: true, force: true }));

const env = {
  ...process.env,
  PATH: install(path('bin'), python),
  PYTHONPATH: inProject('python'),
  PYTHONDONTWRITEBYTECODE: '1',
  PYSPARK_PYTHON: python,
  SPARK_HOME: home,
  SPARK_LOCAL_IP: '127.0.0.1',
  SPARK_LOCAL_HOSTNAME: '127.0.0.1',
};

/** Runs a script on a cluster of two executor processes, all on the loopback interface. */
async function submit(script, args, settings = {}) {
  const conf = {
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.ui.enabled': false,
    'spark.task.maxFailures': 2,
    // The executors are not to find the helper.
    'spark.executorEnv.PYTHONPATH': '',
    ...settings,
  };
  const flags = Object.entries(conf).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
  const command = ['--master', 'local-cluster[2,1,1024]', ...flags, inProject(script), ...args];
  return (await promisify(execFile)(`${home}/bin/spark-submit`, command, { env, cwd: path('.'), maxBuffer: 1 << 28 }))
    .stdout;
}

const byKey = (pairs) => pairs.toSorted((a, b) => byBytes(a[0], b[0]));
const town = (i) => `${['Łódź', 'LODZ', 'Straße', 'strasse'][i % 4]} number ${(i * 7919) % 5003}`;
const sentences = readFileSync(TEXTS, 'utf8').trim().split('\n');
const KEYS = ['', 'a\tb', 'a\nb', '"a"', '{', 'é', new Uint8Array([255])];
const VALUES = [null, 0.5, 2n ** 70n, new Date(5), new Uint8Array([1]), { $date: 'no' }, [{ text: '\u2028\n' }]];
const inputs = {
  texts: [...counting(10_000, (i) => sentences[i % sentences.length])],
  lists: [...counting(20_000, (i) => [[KEYS[i % KEYS.length], [i, VALUES[Math.floor(i / 7) % VALUES.length]]]])],
  entries: [...counting(30_000, (i) => ({ key: town(i), value: i % 2 ? `row ${i}` : i, weight: i % 11 }))],
  orders: [...counting(20_000, (id) => ({ id, town: [town(id), `${town(id)}x`, 'nowhere', null, '', id][id % 6] }))],
};

let outcomes;
let onPool;

beforeAll(async () => {
  onPool = runOnPool(path('places.dict'));
  await build(path('typed.dict'), [['Krakow', { people: 800_000, since: new Date(1234) }]]);
  for (const [name, items] of Object.entries(inputs)) writeFileSync(path(name), items.map(stringifyTagged).join('\n'));
  mkdirSync(path('deaths'));
  const mortal = [process.execPath, '--import', inProject('test/interop/spark/die-once.js'), MAIN];
  await submit('test/interop/spark/scenarios.py', [path('.')], {
    'spark.lookaside.command': mortal.map((word) => `'${word}'`).join(' '),
    'spark.lookaside.driver.command': 'lookaside',
    'spark.executorEnv.DEATHS': path('deaths'),
  });
  outcomes = parseTagged(readFileSync(path('outcomes'), 'utf8'));
});

test('two executors ran the tasks, and each kind of task was killed half way once', () => {
  expect(new Set(outcomes.executors).size).toBe(2);
  expect(readdirSync(path('deaths')).sort()).toEqual(['lookup', 'map', 'reduce', 'route', 'shard']);
});

test('map_reduce equals mapReduce', async () => {
  const worker = inProject('examples/places/count-places.js');
  const counts = await collect(mapReduce(inputs.texts, { worker, dictionaries: { places: path('places.dict') } }));
  expect(counts).toContainEqual(['Warsaw', 6000]);
  expect(byKey(outcomes.counts)).toEqual(counts);

  const gathered = await collect(mapReduce(inputs.lists, { worker: inProject('test/jobs/modules/gather.js') }));
  const inRowOrder = ([key, values]) => [key, values.sort((a, b) => a[0] - b[0])];
  expect(byKey(outcomes.gathered).map(inRowOrder)).toEqual(gathered);
});

test('build equals a local build', async () => {
  const options = { shards: 3, fold: ['case', 'accents'], duplicates: 'collect', metadata: { at: new Date(0) } };
  expect(outcomes.built).toEqual(await build(path('local'), inputs.entries, options));
  const [cluster, local] = [open(path('cluster')), open(path('local'))];
  expect(cluster.info).toEqual(local.info);
  expect([...cluster.entries()]).toEqual([...local.entries()]);
  const keys = inputs.entries.map(({ key }) => key.toUpperCase());
  expect(cluster.getMany(keys)).toEqual(local.getMany(keys));
  expect(readdirSync(path('cluster'))).toHaveLength(4);
});

test("enrich equals the pool's", async () => {
  const pool = createPool({ dictionaries: { city: path('cluster') } });
  const enriched = await collect(
    pool.enrich(inputs.orders, [{ dictionary: 'city', on: 'town', match: 'fuzzy', maxEdits: 1 }]),
  );
  await pool.close();
  expect(new Set(enriched.map((order) => order.city_distance))).toEqual(new Set([0, 1, null]));
  expect(outcomes.enriched).toEqual(enriched);
  expect(outcomes.first).toEqual({ ...inputs.orders[0], city: [0, 4 * 5003] });
});

test('a DataFrame keeps its columns, and gets typed ones', () => {
  expect(outcomes.typed).toEqual([
    ['Krakow', '1.10', '2024-01-02 03:04:05.000006', 800_000, 1234, 'Krakow', 0],
    ['Nowhere', null, null, null, null, null, null],
    [null, null, null, null, null, null, null],
  ]);
  expect(outcomes.untyped.map(JSON.parse)).toEqual([
    { people: 800_000, since: expect.stringMatching(/^1970/) },
    null,
    null,
  ]);
});

test('a dictionary that is built again is shipped again', () => {
  expect(outcomes.rebuilt).toEqual(['old', 'new']);
});

test('a failure fails the job with its cause, and publishes nothing', () => {
  expect(outcomes.taskFailure).toMatch(/scripted.js failed on record 2, 'throw': out of luck \(TASK_FAILED\)/);
  expect(outcomes.inputFailure).toContain("Lookaside cannot hold Decimal('1')");
  expect(outcomes.buildFailure).toContain("the key 'k' is in row 1 of partition 0 and again in row 1 of partition 1");
  expect(existsSync(path('clash'))).toBe(false);
  expect(outcomes.targetFailure).toContain('the directory holds other files');
  expect(outcomes.nameFailure).toContain('already has a field');
});

test('the example prints what it does on the pool, with the command shipped in an archive', async () => {
  execFileSync('tar', ['-czf', path('runtime.tgz'), '-C', path('bin'), '.']);
  const output = await submit('examples/places/on_spark.py', [path('places.dict'), TEXTS], {
    'spark.archives': `${path('runtime.tgz')}#runtime`,
    'spark.lookaside.command': 'runtime/lookaside',
  });
  expect(sortedLines(output).filter((line) => /^[^\t]+\t\d+$/.test(line))).toEqual(onPool);
});
