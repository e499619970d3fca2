import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { promisify } from 'node:util';
import { build, createPool, open } from 'lookaside';
import { mapReduce } from 'lookaside/jobs';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseTagged, stringifyTagged } from '../../dist/values/tagged-json.js';
import { pyarrowFolder } from '../../scripts/tools/python-peers.js';
import { byBytes, collect, counting } from '../jobs/model.js';
import { dirtied, numbered, people } from '../link/people.js';
import { scratch } from '../support/scratch.js';
import { BUILDS, DICTIONARIES, forPython, LOOKUPS, PEOPLE } from './spark/cases.js';
import { python, sparkEnvironment, TWO_EXECUTORS } from './spark/cluster.js';
import { inProject, install, MAIN, runOnPool, sortedLines, TEXTS } from './spark/places.js';

const path = scratch();
const PATH = install(path('bin'), python);
const PYTHONPATH = [inProject('python'), pyarrowFolder()].join(delimiter);

/** Runs a script. By default it has two executor processes, which find neither the helper nor pyarrow. */
async function submit(script, args, settings = {}) {
  const defaults = { 'spark.master': TWO_EXECUTORS, 'spark.executorEnv.PYTHONPATH': '' };
  const env = { ...process.env, PATH, PYTHONPATH, ...sparkEnvironment(path(), { ...defaults, ...settings }) };
  const options = { env, cwd: path('.'), maxBuffer: 1 << 28 };
  return (await promisify(execFile)('spark-submit', [inProject(script), ...args], options)).stdout;
}

const byKey = (pairs) => pairs.toSorted((a, b) => byBytes(a[0], b[0]));
const town = (i) => `${['Łódź', 'LODZ', 'Straße', 'strasse'][i % 4]} number ${(i * 7919) % 5003}`;
const sentences = readFileSync(TEXTS, 'utf8').trim().split('\n');
const KEYS = ['', 'a\tb', 'a\nb', '"a"', '{', 'é', new Uint8Array([255])];
const VALUES = [null, 0.5, 2n ** 70n, new Date(5), new Uint8Array([1]), { $date: 'no' }, [{ text: '\u2028\n' }]];
const EVERYONE = people(500);
const PATIENTS = dirtied(EVERYONE.slice(300));
const inputs = {
  texts: [...counting(10_000, (i) => sentences[i % sentences.length])],
  lists: [...counting(20_000, (i) => [[KEYS[i % KEYS.length], [i, VALUES[Math.floor(i / 7) % VALUES.length]]]])],
  entries: [...counting(30_000, (i) => ({ key: town(i), value: i % 2 ? `row ${i}` : i, weight: i % 11 }))],
  orders: [...counting(20_000, (id) => ({ id, town: [town(id), `${town(id)}x`, 'nowhere', null, '', id][id % 6] }))],
  people: PEOPLE,
  patients: PATIENTS.map(([first, last, born, street]) => ({ first, last, born, street })),
  lookups: LOOKUPS.map(([lookup, valueType]) => forPython({ ...lookup, valueType })),
  builds: BUILDS.map((each) => ({ ...each, options: forPython(each.options) })),
};

let outcomes;
let onPool;
let lookedUp;

beforeAll(async () => {
  onPool = runOnPool(path('places.dict'));
  await build(path('typed.dict'), [['Krakow', { people: 800_000, since: new Date(1234) }]]);
  await build(path('register.dict'), numbered(EVERYONE.slice(0, 400)), { link: true });
  for (const [name, items] of Object.entries(inputs)) writeFileSync(path(name), items.map(stringifyTagged).join('\n'));
  for (const [name, args] of Object.entries(DICTIONARIES)) await build(path(name), ...args);
  const pool = createPool({
    dictionaries: Object.fromEntries(Object.keys(DICTIONARIES).map((name) => [name, path(name)])),
  });
  lookedUp = await Promise.all(LOOKUPS.map(([lookup]) => collect(pool.enrich(PEOPLE, [lookup]))));
  await pool.close();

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

test('every field of a lookup means what it does on the pool', () => {
  expect(lookedUp.map((records) => records.length)).toEqual([4, 2, expect.any(Number), 3, 3, 2, 3, 3]);
  expect(lookedUp[2]).toContainEqual(expect.objectContaining({ id: 1, v_key: 'Ada Quill', v_rank: 1 }));
  expect(outcomes.lookups).toEqual(lookedUp);
});

describe.each([false, true])('a DataFrame (pyarrow on the executors: %s)', (hasArrow) => {
  let frames;

  beforeAll(async () => {
    if (hasArrow) await submit('test/interop/spark/frames.py', [path('.')], { 'spark.master': 'local[2]' });
    frames = hasArrow ? parseTagged(readFileSync(path('outcomes-with-arrow'), 'utf8')) : outcomes.frames;
  });

  test('keeps columns of every type as they are, whatever their names', () => {
    expect(frames.usesArrow).toBe(hasArrow);
    expect(frames.after).toEqual(frames.before);
    expect(frames.after[1][0].at(-4)).toBe(Date.UTC(2025, 9, 26, 0, 30) * 1000);
    expect(frames.dotted).toEqual(['flag', 'flag']);
  });

  test('takes keys of every type, and gives values of every type', () => {
    const types = ['day', 'flag', 'long', 'double', 'decimal', 'bytes', 'time', 'wall'];
    expect(frames.keys).toEqual([Object.fromEntries(types.map((type) => [type, type]))]);
    expect(frames.stored[0].v).toEqual({
      wall: '2025-03-30T02:30:00.000',
      long: 2n ** 53n + 1n,
      bytes: '/w==',
      nan: 'NaN',
    });
  });

  test('gets what the pool adds, in the order of its rows', () => {
    const added = (record) => Object.fromEntries(Object.entries(record).filter(([name]) => /^(id|v)/.test(name)));
    expect(frames.lookups).toEqual(lookedUp.map((records) => records.map(added)));
    expect(frames.many).toEqual([...counting(30_000, (id) => id)].filter((id) => id % 3 === 0 || id === 7));
    expect(frames.first).toEqual([{ id: 0, key: 'true', v: 'flag' }]);
  });

  test('says what is wrong with a lookup', () => {
    expect(frames.columnFailure).toMatch(/^There is no column 'address.twon'/);
    expect(frames.optionFailure).toMatch(/^lookup.limit must be/);
    expect(frames.partsFailure).toContain('have 2 parts');
  });
});

test.each(BUILDS)('a build of $name equals a local one', async ({ name, entries, options }) => {
  expect(outcomes.totals[name]).toBe((await build(path(`local-${name}`), entries, options)).size);
  const [cluster, local] = [open(path(name)), open(path(`local-${name}`))];
  // A shard lists only the fields of its own values.
  expect({ ...cluster.info, bytes: 0 }).toEqual({ ...local.info, bytes: 0 });
  expect([...cluster.entries()]).toEqual([...local.entries()]);
  const keys = entries.map((entry) => entry.key ?? entry[0]);
  expect(cluster.getMany(keys)).toEqual(local.getMany(keys));
  if (options.wordIndex) for (const key of keys) expect(cluster.similar(key)).toEqual(local.similar(key));
});

test("a build takes a DataFrame's times and days in no time zone", () => {
  const times = { m: [new Date('2025-10-26T00:30Z'), new Date('0001-01-01T00:00Z'), null] };
  expect(open(path('times')).get(['true', '2024-02-29'])).toEqual({ wall: new Date('2025-03-30T02:30Z'), times });
  const points = ['2024-01-31T23:59Z', '2024-02-01'].map((point) => ['PL', point]);
  expect(open(path('days')).getMany(points)).toEqual(['January', undefined]);
  expect(outcomes.unevenFailure).toMatch(/Give every key the same/);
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

test('linking learns one model from all the partitions', () => {
  const register = open(path('register.dict'));
  const model = register.learn(PATIENTS);
  const expected = PATIENTS.map((row) => {
    const [{ value = null, key = null, confidence = null } = {}] = register.link(row, { model, minConfidence: 0.5 });
    return { register: value, register_key: key, register_confidence: confidence };
  });
  register.close();
  expect(outcomes.linked).toMatchObject(expected);
  expect(outcomes.linkedFrame).toMatchObject(expected);
});
