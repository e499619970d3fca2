/** Building a table of five columns and joining orders to it, in each format, beside DuckDB. */
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync, rmSync, statSync } from 'node:fs';
import { type Dictionary, open } from '../../dist/index.js';
import { lookaside, MAIN, watchMemory, writeLines } from '../command.js';
import { keyOf, scramble, seeded } from '../data.js';
import { checkSame, figure, heading, median, race, report, SCALE, workFolder } from '../harness.js';
import { literal, startDuckDb } from '../peers/duckdb.js';

const USERS = 5_000_000 * SCALE;
const ORDERS = 2_000_000 * SCALE;
const file = workFolder();
const sql = (name: string) => literal(file(name));
const random = seeded(16);

const FIELDS = ['name', 'email', 'city', 'balance'];
const GIVEN = ['Ada', 'Bruno', 'Chiara', 'Dmitri', 'Elif', 'Farid', 'Grace', 'Hiro', 'Inès', 'Jonas', 'Katarzyna'];
const CITIES = ['Oslo', 'Kraków', 'Lisbon', 'Nairobi', 'São Paulo', '"Washington, D.C."', 'Hanoi', 'Melbourne', 'Lima'];

function userLine(n: number): string {
  const family = scramble(~n).toString(36);
  const name = `${GIVEN[random(GIVEN.length)]} ${family}`;
  return [keyOf(n), name, `${family}@example.com`, CITIES[random(CITIES.length)], (random(1e6) - 1e5) / 100].join();
}

/** One order in eleven has no user. */
const orderLine = (n: number) => `${n},${keyOf(random(1.1 * USERS))},${random(1e5) / 100}`;

writeLines(file('users.csv'), `id,${FIELDS}`, USERS, userLine);
writeLines(file('orders.csv'), 'number,customer,amount', ORDERS, orderLine);
const duckdb = await startDuckDb();
const asText = (name: string) => `read_csv(${sql(name)}, header = true, all_varchar = true)`;
const load = () => duckdb.run(`CREATE OR REPLACE TABLE users AS FROM ${asText('users.csv')}`);
await load();
await duckdb.run(`COPY users TO ${sql('users.parquet')}`);
for (const name of ['orders.jsonl', 'orders.parquet'])
  await duckdb.run(`COPY (FROM ${sql('orders.csv')}) TO ${sql(name)}`);

/** The median seconds of each side. They take turns. */
async function inTurns(rounds: number, ...sides: (() => Promise<{ seconds: number }>)[]): Promise<number[]> {
  const times = sides.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, side] of sides.entries()) times[index].push((await side()).seconds);
  }
  return times.map(median);
}

/** The path of a file that is about to be written. Freeing the old one's blocks is no part of either side's work. */
function anew(name: string): string {
  rmSync(file(name), { force: true });
  return file(name);
}

/** Brings files back into the page cache, from which some virtual machines take whatever has lain idle for seconds. */
function cache(...names: string[]): void {
  const buffer = Buffer.allocUnsafe(1 << 20);
  for (const name of names) {
    const descriptor = openSync(file(name), 'r');
    while (readSync(descriptor, buffer) > 0);
    closeSync(descriptor);
  }
}

/** Of a file's records in any order, since a database may join in any. */
async function digestOf(name: string): Promise<unknown> {
  const source = name.endsWith('.csv') ? asText(name) : sql(name);
  return (await duckdb.run(`SELECT count(*), sum(hash(to_json(record))) FROM ${source} record`)).rows;
}

/** With a table as the `dictionary`, DuckDB too reads both files. */
async function compareJoin(measure: string, from: string, to: string, atLeast: number, dictionary = 'fst.dict') {
  const added =
    to === 'csv'
      ? FIELDS.map((name) => `users.${name} AS user_${name}`)
      : `CASE WHEN id IS NOT NULL THEN struct_pack(${FIELDS}) END AS user`;
  const orders = from === 'csv' ? asText('orders.csv') : sql(`orders.${from}`);
  const users = dictionary.endsWith('.csv') ? asText(dictionary) : 'users';
  const join = `SELECT orders.*, ${added} FROM ${orders} orders LEFT JOIN ${users} users ON customer = id`;
  const lookup = ['--dict', file(dictionary), '--on', 'customer', '--as', 'user'];
  let ourMemory = 0;
  const enrich = async () => {
    cache(`orders.${from}`, dictionary);
    const run = await lookaside('enrich', file(`orders.${from}`), ...lookup, '-o', anew(`ours.${to}`));
    ourMemory = Math.max(ourMemory, run.private);
    return run;
  };
  const stopWatching = watchMemory(duckdb.pid);
  const [ours, theirs] = await inTurns(5, enrich, () =>
    duckdb.run(`COPY (${join}) TO ${literal(anew(`theirs.${to}`))}`),
  );
  const memory = { ours: ourMemory, theirs: stopWatching().private };
  checkSame('enrich and DuckDB', await digestOf(`ours.${to}`), await digestOf(`theirs.${to}`));
  report({ measure, unit: 's', ours, peer: 'DuckDB', theirs, atLeast });
  return memory;
}

heading(`Joins: ${figure(ORDERS)} rows to ${figure(USERS)} rows of five columns`);
const build =
  (input: string, output: string, ...flags: string[]) =>
  () => {
    cache(input);
    return lookaside('build', file(input), '-o', anew(output), ...flags);
  };
const save = () =>
  duckdb.run(`ATTACH ${literal(anew('users.duckdb'))} AS saved;
    CREATE TABLE saved.users AS FROM ${asText('users.csv')}; DETACH saved`);
const [loaded, saved, hash, fst, fromParquet] = await inTurns(
  3,
  () => {
    cache('users.csv');
    return load();
  },
  save,
  build('users.csv', 'hash.dict', '--kind', 'hash'),
  build('users.csv', 'fst.dict'),
  build('users.parquet', 'parquet.dict', '--kind', 'hash'),
);
checkSame('the two builds', readFileSync(file('hash.dict')).equals(readFileSync(file('parquet.dict'))), true);
for (const [flags, ours, atLeast] of [
  ['no flags', fst, 1],
  ['hash kind', hash, 2],
] as const) {
  const building = { measure: `Building the table from CSV, ${flags}`, unit: 's', ours };
  report({ ...building, peer: 'DuckDB, into a database file', theirs: saved, atLeast });
  report({ ...building, peer: 'DuckDB, into memory', theirs: loaded });
}
const fromCsv = { unit: 's', peer: 'from CSV', theirs: hash, atMost: 1.5 };
report({ ...fromCsv, measure: 'Building the table from Parquet, hash kind', ours: fromParquet });

const memory = await compareJoin('CSV', 'csv', 'csv', 2.5);
report({ ...memory, measure: 'CSV, private memory', unit: 'MB', peer: 'DuckDB', atLeast: 10 });
await compareJoin('JSON Lines', 'jsonl', 'jsonl', 2);
await compareJoin('Parquet to JSON Lines', 'parquet', 'jsonl', 1.2);
await compareJoin('Parquet to Parquet', 'parquet', 'parquet', 1);
await compareJoin('CSV, with the table itself as `--dict`; DuckDB from both files', 'csv', 'csv', 0.6, 'users.csv');
duckdb.stop();

const batches = Array.from({ length: 500 * SCALE }, () =>
  Array.from({ length: 1000 }, () => keyOf(random(1.1 * USERS))),
);
const getAll = (dictionary: Dictionary) => () =>
  batches.reduce((found, keys) => found + dictionary.getMany(keys).filter(Boolean).length, 0);
cache('fst.dict', 'hash.dict');
const [indexed, hashed] = [open(file('fst.dict')), open(file('hash.dict'))];
const gets = await race(1000 * batches.length, { indexed: getAll(indexed), hashed: getAll(hashed) });
const ofHash = { unit: 'ns', peer: 'the hash kind', theirs: gets.hashed, atMost: 1.3 };
report({ ...ofHash, measure: '`getMany`, the default kind', ours: gets.indexed });
await build('users.csv', 'plain.dict', '--no-hash-index')();
const [withIndex, without] = ['fst.dict', 'plain.dict'].map((name) => statSync(file(name)).size / 1e6);
report({ measure: 'Its file', unit: 'MB', ours: withIndex, peer: '`--no-hash-index`', theirs: without, atMost: 1.5 });

const node =
  (...args: string[]) =>
  () =>
    spawnSync(process.execPath, args).status;
const { get, bare } = await race(
  1e6,
  { get: node(MAIN, 'get', file('fst.dict'), keyOf(0)), bare: node('-e', '0') },
  21,
);
report({ measure: '`lookaside get`', unit: 'ms', ours: get, peer: '`node -e 0`', theirs: bare, atMost: 1.5 });
