/** The `build` and `enrich` commands as whole processes, beside loading lmdb and joining in DuckDB. */
import { readFileSync, rmSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { open } from '../../dist/index.js';
import { lookaside, watchMemory, writeLines } from '../command.js';
import { keyOf, linesOf, scramble, seeded, textOf } from '../data.js';
import { checkSame, figure, heading, median, report, SCALE, seconds, workFolder } from '../harness.js';
import { literal, startDuckDb } from '../peers/duckdb.js';
import { loadLmdb, loadLmdbByPuts } from '../peers/lmdb.js';

const COUNT = 10_000_000 * SCALE;
const ORDERS = 2_000_000 * SCALE;
const file = workFolder();
const random = seeded(5);

function* rowsOf(path: string): Generator<[string, string]> {
  const bytes = readFileSync(path);
  for (let start = bytes.indexOf(10) + 1; start < bytes.length; ) {
    const end = bytes.lastIndexOf(10, start + (1 << 16));
    for (const line of bytes.toString('utf8', start, end).split('\n')) yield line.split('\t') as [string, string];
    start = end + 1;
  }
}

/** Of a file's lines in any order, since a database may join in any. */
const digestOf = (path: string): number => linesOf(path).reduce((sum, line) => sum + crc32(line), 0);

heading(`Commands: ${figure(COUNT)} keys with 40-byte strings`);
writeLines(file('users.tsv'), 'key\tvalue', COUNT, (n) => `${keyOf(n)}\t${textOf(n)}`);
let put = 0;
const byPuts = await seconds(async () => {
  put = await loadLmdbByPuts(file('puts.mdb'), rowsOf(file('users.tsv')), 50);
});
const putting = `lmdb, batched \`put\`${put < COUNT ? `, stopped at ${Math.round((100 * put) / COUNT)}%` : ''}`;
rmSync(file('puts.mdb'));
const start = performance.now();
const lmdb = await loadLmdb(file('lmdb.mdb'), rowsOf(file('users.tsv')), 'strings');
const byWritableMap = (performance.now() - start) / 1000;

for (const [name, ...flags] of [
  ['fst', '--kind', 'fst'],
  ['fst, 2 shards', '--kind', 'fst', '--shards', '2'],
  ['hash', '--kind', 'hash'],
]) {
  const runs = [];
  for (let round = 0; round < (name === 'hash' ? 3 : 1); round++) {
    rmSync(file('users.dict'), { recursive: true, force: true });
    runs.push(await lookaside('build', file('users.tsv'), '-o', file('users.dict'), '--value', 'value', ...flags));
  }
  const built = open(file('users.dict'));
  const sample = Array.from({ length: 10_000 }, () => keyOf(random(2 * COUNT)));
  checkSame(
    'the build and lmdb',
    built.getMany(sample),
    sample.map((key) => lmdb.get(key)),
  );
  built.close();
  const time = { measure: `\`lookaside build\`, ${name}`, unit: 's', ours: median(runs.map((run) => run.seconds)) };
  report({ ...time, peer: putting, theirs: byPuts, ...(name === 'hash' && { atLeast: 8 }) });
  report({ ...time, peer: 'lmdb, one transaction with `useWritemap`', theirs: byWritableMap });
  const ours = Math.max(...runs.map((run) => run.resident));
  report({
    measure: `\`lookaside build\`, ${name}, peak memory`,
    unit: 'MB',
    ours,
    peer: 'the budget plus 170 MB',
    theirs: 2 ** 28 / 1e6 + 170,
    atMost: 1,
  });
}
await lmdb.close();
rmSync(file('lmdb.mdb'));

writeLines(
  file('orders.csv'),
  'order,customer,amount',
  ORDERS,
  (n) => `${n},${keyOf(random(COUNT))},${(scramble(n) % 1e5) / 100}`,
);
const duckdb = await startDuckDb();
const [users, orders, theirs] = ['users.tsv', 'orders.csv', 'theirs.csv'].map((name) => literal(file(name)));
await duckdb.run(`CREATE TABLE users AS FROM read_csv(${users}, delim = '\t', header = true, all_varchar = true)`);
const join = `COPY (
  SELECT orders.*, users.value AS users
  FROM read_csv(${orders}, header = true, all_varchar = true) orders LEFT JOIN users ON orders.customer = users.key
) TO ${theirs}`;
const stopWatching = watchMemory(duckdb.pid);
const enrichments = [];
const joins: number[] = [];
for (let round = 0; round < 7; round++) {
  for (const name of ['ours.csv', 'theirs.csv']) rmSync(file(name), { force: true });
  enrichments.push(
    await lookaside(
      'enrich',
      file('orders.csv'),
      '--dict',
      file('users.dict'),
      '--on',
      'customer',
      '-o',
      file('ours.csv'),
    ),
  );
  joins.push((await duckdb.run(join)).seconds);
}
const theirMemory = stopWatching().private;
duckdb.stop();
checkSame('enrich and DuckDB', digestOf(file('ours.csv')), digestOf(file('theirs.csv')));
const measure = `\`lookaside enrich\`, ${figure(ORDERS)} rows`;
report({
  measure,
  unit: 's',
  ours: median(enrichments.map((run) => run.seconds)),
  peer: 'DuckDB',
  theirs: median(joins),
  atLeast: 1,
});
report({
  measure: `${measure}, private memory`,
  unit: 'MB',
  ours: Math.max(...enrichments.map((run) => run.private)),
  peer: 'DuckDB',
  theirs: theirMemory,
  atLeast: 4,
});
