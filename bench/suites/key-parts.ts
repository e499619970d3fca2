/** Exact lookups by two parts, beside those by one key of the same bytes. */
import { build, open } from '../../dist/index.js';
import { scramble, seeded, textOf } from '../data.js';
import { figure, heading, race, report, SCALE, workFolder } from '../harness.js';
import { BATCH, digestText, Workload } from '../lookups.js';

const COUNT = 3_000_000 * SCALE;
const LOOKUPS = 200_000;
const file = workFolder();

const partsOf = (n: number): string[] => [`shop${n % 500}`, `${scramble(n)}`];
const wholeOf = (n: number): string => partsOf(n).join(':');

function* pairs<K>(keyOf: (n: number) => K): Generator<[K, string]> {
  for (let n = 0; n < COUNT; n++) yield [keyOf(n), textOf(n)];
}

/** The same entries for either form of key. */
function workload<K extends string | string[]>(keyOf: (n: number) => K): Workload<string, K> {
  const random = seeded(2);
  return new Workload(LOOKUPS, () => keyOf(random(COUNT)), digestText);
}

heading(`Keys of two parts: ${figure(COUNT)} keys with 40-byte strings, batches of ${BATCH}`);
for (const kind of ['hash', 'fst'] as const) {
  await build(file('parts'), pairs(partsOf), { kind, suffixIndex: false, hashIndex: false });
  await build(file('whole'), pairs(wholeOf), { kind, suffixIndex: false, hashIndex: false });
  const parts = open<string>(file('parts'));
  const whole = open<string>(file('whole'));
  const [byParts, byWhole] = [workload(partsOf), workload(wholeOf)];
  const contestants = {
    get: byParts.single((key) => parts.get(key)),
    wholeGet: byWhole.single((key) => whole.get(key)),
    getMany: byParts.batched((keys) => parts.getMany(keys)),
    wholeGetMany: byWhole.batched((keys) => whole.getMany(keys)),
  };
  await Promise.all([parts.warm(), whole.warm()]);
  globalThis.gc?.();
  const time = await race(LOOKUPS, contestants);
  const versus = { unit: 'ns', peer: 'one part', atMost: 1.3 };
  report({ measure: `\`get\`, ${kind}`, ours: time.get, theirs: time.wholeGet, ...versus });
  report({ measure: `\`getMany\`, ${kind}`, ours: time.getMany, theirs: time.wholeGetMany, ...versus });
  parts.close();
  whole.close();
}
