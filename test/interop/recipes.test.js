// Runs every block of docs/clusters.md as it is written there, outside the checkout, with the packed tarball.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Consumer, checkout } from '../package/consumer.js';
import { scratch } from '../support/scratch.js';
import { python, sparkEnvironment, TWO_EXECUTORS } from './spark/cluster.js';
import { inProject, runOnPool, sortedLines, TEXTS } from './spark/places.js';

const page = readFileSync(inProject('docs/clusters.md'), 'utf8');
const blocksOf = (language) =>
  Array.from(page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')), (found) => found[1]);
const [packing, inShell, onHadoop, onSpark, ...others] = blocksOf('sh');

const path = scratch();
const packer = new Consumer(path('packing'));
let onPool;

/** Runs `recipe` in `place`, and returns what it printed. */
function run(place, recipe, env) {
  const { status, stdout, stderr } = place.attempt(['sh', '-ec', recipe], env);
  expect(status, stderr).toBe(0);
  return stdout;
}

/** A folder with the example's files. */
function newJob(name) {
  const job = new Consumer(path(name));
  cpSync(inProject('examples/places/count-places.js'), job.path('count-places.js'));
  writeFileSync(job.path('package.json'), '{}');
  for (const name of ['texts.txt', 'texts']) cpSync(TEXTS, job.path(name));
  cpSync(path('places.dict'), job.path('places.dict'));
  return job;
}

const withOnPath = (...folders) => ({ PATH: [...folders, '/usr/bin', '/bin'].join(delimiter) });

beforeAll(() => {
  onPool = runOnPool(path('places.dict'));
  packer.run('npm', 'pack', '--foreground-scripts=false', checkout);
  run(packer, packing, { npm_config_prefer_offline: 'true', npm_config_audit: 'false' });
  mkdirSync(path('unpacked'));
  packer.run('tar', '-xzf', 'runtime.tgz', '-C', path('unpacked'));
});

test('no recipe is left out', () => {
  expect([others.length, blocksOf('python').length]).toEqual([0, 1]);
});

test('the launcher runs the example in the shell', () => {
  expect(sortedLines(run(newJob('shell'), inShell, withOnPath(path('unpacked'))))).toEqual(onPool);
});

test('it runs the example for Hadoop Streaming, with the files laid out as under YARN', () => {
  const job = newJob('hadoop');
  run(job, onHadoop, withOnPath(inProject('test/interop/hadoop'), path('unpacked')));
  expect(sortedLines(readFileSync(job.path('counts/part-00000')))).toEqual(onPool);
});

test('Spark runs the Python example, with the archive and the command that the table gives', () => {
  const [, archives, command] = /`--archives (\S+) --conf spark\.lookaside\.command=(\S+)`/.exec(page);
  const job = newJob('spark');
  for (const name of ['runtime', 'runtime.tgz']) symlinkSync(packer.path(name), job.path(name));
  symlinkSync('runtime/node_modules', job.path('node_modules'));
  const before = `
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
context = spark.sparkContext
cities = spark.sql("select 'Kraków' as name, 'PL' as country, 800000 as population")
orders = spark.sql("select 'krakwo' as town")
`;
  const after = `
import json
print(json.dumps([orders.first().asDict(True), counts.collect()]))
`;
  writeFileSync(job.path('job.py'), before + blocksOf('python')[0] + after);
  const settings = { 'spark.master': TWO_EXECUTORS, 'spark.archives': archives, 'spark.lookaside.command': command };
  const env = { ...sparkEnvironment(path('spark-home'), settings), ...withOnPath(dirname(python)) };
  const printed = run(job, onSpark, env).split('\n');
  expect(JSON.parse(printed.find((line) => line.startsWith('[{')))).toEqual([
    { town: 'krakwo', city: { country: 'PL', population: 800_000 }, city_key: 'Kraków', city_distance: 1 },
    expect.arrayContaining([['Kraków', expect.any(Number)]]),
  ]);
});
