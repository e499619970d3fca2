/** keyvi and Sparkey files read in place, beside their own libraries on the same files. */
import { build, open } from '../../dist/index.js';
import { fresh, keyOf, misspellings, pairs, seeded, spread, textOf, wordListPath } from '../data.js';
import { checkSame, figure, heading, race, report, SCALE, workFolder } from '../harness.js';
import { keyviBuild, keyviFuzzy } from '../peers/keyvi.js';
import { digestOf, sparkeyGets } from '../peers/sparkey.js';

const QUERIES = 400;
const ENTRIES = Math.round(10_000_000 * SCALE);
const LOOKUPS = 1_000_000;
const BATCH = 250;
const file = workFolder();

async function versusKeyvi(): Promise<void> {
  keyviBuild(wordListPath('wamerican-insane'), file('words.kv'));
  const ours = open(file('words.kv'));
  heading(`A keyvi file: wamerican-insane, ${figure(ours.size)} words`);
  const queries = spread(misspellings(), QUERIES).map(([typed]) => typed);
  for (const maxEdits of [1, 2]) {
    const search = (query: string) => ours.fuzzy(query, { maxEdits, limit: Number.POSITIVE_INFINITY });
    const theirs = keyviFuzzy(file('words.kv'), queries, maxEdits);
    const found = queries.map((query) => search(query).map(({ key }) => key));
    const sorted = (lists: string[][]): string[][] => lists.map((keys) => keys.toSorted());
    checkSame('fuzzy and keyvi', sorted(found), sorted(theirs.found));
    const time = await race(QUERIES, { ours: () => queries.reduce((sum, query) => sum + search(query).length, 0) }, 11);
    report({
      measure: `Every match within ${maxEdits}`,
      unit: 'µs',
      ours: time.ours / 1e3,
      peer: 'keyvi',
      theirs: (theirs.seconds * 1e6) / QUERIES,
      atLeast: 5,
    });
  }
  ours.close();
}

async function versusSparkey(): Promise<void> {
  const path = file('pairs');
  heading(`A plain Sparkey store: ${figure(ENTRIES)} keys, 40-byte strings`);
  await build(path, pairs(ENTRIES, textOf), { kind: 'sparkey' });

  const random = seeded(5);
  const keys = fresh(Array.from({ length: LOOKUPS }, () => keyOf(random(ENTRIES))));
  const batches = Array.from({ length: LOOKUPS / BATCH }, (_, n) => keys.slice(n * BATCH, (n + 1) * BATCH));
  const ours = open<string>(path);
  const get = (): number => keys.reduce((sum, key) => sum + digestOf(ours.get(key)), 0);
  const getMany = (): number => {
    let sum = 0;
    for (const batch of batches) for (const value of ours.getMany(batch)) sum += digestOf(value);
    return sum;
  };
  await ours.warm();
  const time = await race(LOOKUPS, { get, getMany });
  const theirs = sparkeyGets(path, keys);
  checkSame('getMany and sparkey-java', getMany(), theirs.digest);
  const peer = { unit: 'ns', peer: 'sparkey-java', theirs: theirs.nanoseconds };
  report({ measure: '`get`', ours: time.get, ...peer });
  report({ measure: `\`getMany\` of ${BATCH}`, ours: time.getMany, ...peer, atLeast: 2 });
  ours.close();
}

await versusKeyvi();
await versusSparkey();
