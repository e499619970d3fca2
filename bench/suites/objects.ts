/** Exact lookups of objects, beside lmdb with shared structures. */
import { build, open } from '../../dist/index.js';
import { keyOf, pairs, scramble, seeded, textOf } from '../data.js';
import { checkSame, figure, heading, race, report, SCALE, workFolder } from '../harness.js';
import { Workload } from '../lookups.js';
import { loadLmdb } from '../peers/lmdb.js';
import { preload } from '../system.js';

interface Customer {
  id: number;
  name: string;
  country: string;
  score: number;
  active: boolean;
}

function customerOf(id: number): Customer {
  const country = ['PL', 'DE', 'US', 'JP'][id % 4];
  return { id, name: textOf(id).slice(4, 14 + (id % 9)), country, score: scramble(id) / 2 ** 32, active: id % 3 > 0 };
}

const COUNT = 10_000_000 * SCALE;
const file = workFolder();
const random = seeded(2);

await build(file('hash'), pairs(COUNT, customerOf), { kind: 'hash' });
const ours = open<Customer>(file('hash'));
const lmdb = await loadLmdb(file('lmdb.mdb'), pairs(COUNT, customerOf), 'objects');

const sample = Array.from({ length: 10_000 }, () => keyOf(random(COUNT)));
checkSame(
  'getMany and lmdb',
  ours.getMany(sample),
  sample.map((key) => lmdb.get(key)),
);

const work = new Workload<Customer>(
  200_000,
  () => keyOf(random(COUNT)),
  ({ id, name }) => id + name.length,
);
await ours.warm();
preload(file('lmdb.mdb'));
const time = await race(work.count, {
  get: work.single((key) => ours.get(key)),
  getMany: work.batched((keys) => ours.getMany(keys)),
  lmdb: work.single((key) => lmdb.get(key)),
});

heading(`Objects: ${figure(COUNT)} keys with five fields, uniform hits`);
const peer = { unit: 'ns', peer: 'lmdb', theirs: time.lmdb };
report({ measure: '`get` of objects', ours: time.get, ...peer });
report({ measure: '`getMany` of objects', ours: time.getMany, ...peer, atLeast: 5 });
await lmdb.close();
