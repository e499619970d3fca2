/** Exact lookups of strings in a cached file, beside lmdb, a Map and Redis. */
import { build, open } from '../../dist/index.js';
import { fresh, keyOf, pairs, seeded, textOf } from '../data.js';
import { checkSame, figure, heading, race, report, SCALE, workFolder } from '../harness.js';
import { BATCH, digestText, Workload } from '../lookups.js';
import { loadLmdb } from '../peers/lmdb.js';
import { startRedis } from '../peers/redis.js';
import { preload } from '../system.js';

const COUNT = 10_000_000 * SCALE;
const unit = 'ns';
const file = workFolder();
const random = seeded(1);

const hashFile = await build(file('hash'), pairs(COUNT, textOf), { kind: 'hash' });
const fstFile = await build(file('fst'), pairs(COUNT, textOf), { suffixIndex: false, hashIndex: false });
const hash = open<string>(file('hash'));
const fst = open<string>(file('fst'));
const lmdb = await loadLmdb(file('lmdb.mdb'), pairs(COUNT, textOf), 'strings');

heading(`Exact lookups: ${figure(COUNT)} keys with 40-byte strings, batches of ${BATCH}`);
const sample = Array.from({ length: 10_000 }, () => keyOf(random(2 * COUNT)));
for (const ours of [hash, fst]) {
  checkSame(
    'getMany and lmdb',
    ours.getMany(sample),
    sample.map((key) => lmdb.get(key)),
  );
}

const targetFor = (name: string, atLeast: number): { atLeast?: number } => (name === 'uniform hits' ? { atLeast } : {});
const picks = {
  'uniform hits': () => keyOf(random(COUNT)),
  misses: () => keyOf(COUNT + random(COUNT)),
  // The chance of rank r is about 1/r.
  'skewed hits': () => keyOf(Math.floor(COUNT ** (random(1e9) / 1e9)) - 1),
};
for (const [name, pick] of Object.entries(picks)) {
  const work = new Workload(200_000, pick, digestText);
  const contestants = {
    get: work.single((key) => hash.get(key)),
    getMany: work.batched((keys) => hash.getMany(keys)),
    fstGet: work.single((key) => fst.get(key)),
    fstGetMany: work.batched((keys) => fst.getMany(keys)),
    lmdb: work.single((key) => lmdb.get(key)),
  };
  await Promise.all([hash.warm(), fst.warm()]);
  preload(file('lmdb.mdb'));
  globalThis.gc?.();
  const time = await race(work.count, contestants);
  const versusLmdb = { unit, peer: 'lmdb', theirs: time.lmdb };
  report({ measure: `\`get\`, ${name}`, ours: time.get, ...versusLmdb, ...targetFor(name, 3) });
  report({ measure: `\`getMany\`, ${name}`, ours: time.getMany, ...versusLmdb, ...targetFor(name, 12) });
  report({ measure: `FST \`get\`, ${name}`, ours: time.fstGet, ...versusLmdb });
  report({ measure: `FST \`getMany\`, ${name}`, ours: time.fstGetMany, ...versusLmdb });
}

// Only now, because a heap of gigabytes slows every contestant's garbage collection.
const map = new Map<string, string>();
let contentBytes = 0;
for (const pair of pairs(COUNT, textOf)) {
  const [key, value] = fresh(pair);
  map.set(key, value);
  contentBytes += key.length + value.length;
}

for (const [name, pick] of Object.entries(picks)) {
  for (const strings of ['fresh', 'reused'] as const) {
    const work = new Workload(200_000, pick, digestText, strings);
    const contestants = {
      get: work.single((key) => hash.get(key)),
      getMany: work.batched((keys) => hash.getMany(keys)),
      map: work.single((key) => map.get(key)),
    };
    await hash.warm();
    const time = await race(work.count, contestants);
    const versusMap = { unit, peer: `\`Map\`, ${strings} keys`, theirs: time.map };
    report({ measure: `\`get\`, ${name}`, ours: time.get, ...versusMap });
    report({ measure: `\`getMany\`, ${name}`, ours: time.getMany, ...versusMap, ...targetFor(name, 3) });
  }
}
map.clear();

const redis = await startRedis(pairs(COUNT, textOf));
const work = new Workload(20_000, picks['uniform hits'], digestText);
await hash.warm();
const time = await race(work.count, {
  get: work.single((key) => hash.get(key)),
  getMany: work.batched((keys) => hash.getMany(keys)),
  oneByOne: work.remote(async (keys) => {
    const values: (string | null)[] = [];
    for (const key of keys) values.push(await redis.get(key));
    return values;
  }),
  pipelined: work.remote((keys) => Promise.all(keys.map(redis.get))),
  mGet: work.remote(redis.mGet),
});
redis.stop();
report({ measure: '`get`, uniform hits', unit, ours: time.get, peer: 'Redis', theirs: time.oneByOne });
report({
  measure: '`getMany`, uniform hits',
  unit,
  ours: time.getMany,
  peer: 'Redis, pipelined',
  theirs: time.pipelined,
});
report({ measure: '`getMany`, uniform hits', unit, ours: time.getMany, peer: 'Redis, `MGET`', theirs: time.mGet });

const content = { unit: 'MB', peer: 'keys and values', theirs: contentBytes / 1e6 };
report({ measure: 'Hash file', ours: hashFile.bytes / 1e6, ...content, atMost: 1.25 });
report({ measure: 'FST file, no suffix index', ours: fstFile.bytes / 1e6, ...content });
await lmdb.close();
