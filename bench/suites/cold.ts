/** Lookups and searches in a file that is not cached, and the cost of opening one. */
import { build, type Dictionary, open } from '../../dist/index.js';
import { enrichEvicted, searchEvicted } from '../cold-searches.js';
import { keyOf, pairs, seeded, textOf } from '../data.js';
import { checkSame, figure, heading, median, race, report, SCALE, seconds, workFolder } from '../harness.js';
import { evict, heapBytes } from '../system.js';

const COUNT = 10_000_000 * SCALE;
/** Few enough that nearly every one still needs the disk. */
const LOOKUPS = 5000 * SCALE;
const file = workFolder();
const random = seeded(3);

/** The microseconds that a key takes `lookUp` on the evicted file. */
async function timeCold(
  paths: string[],
  numbers: number[],
  lookUp: (from: Dictionary, keys: string[]) => unknown[],
): Promise<number> {
  paths.forEach(evict);
  const dictionary = open(paths[0]);
  if ((dictionary.residency() ?? 1) > 0.1) throw new Error(`${paths[0]} could not be evicted.`);
  const keys = numbers.map(keyOf);
  let values: unknown[] = [];
  const taken = await seconds(() => {
    values = lookUp(dictionary, keys);
  });
  checkSame('the cold lookups and the input', values, numbers.map(textOf));
  dictionary.close();
  return (taken * 1e6) / keys.length;
}

heading(`Evicted files, and opening: ${figure(COUNT)} keys with 40-byte strings`);
for (const kind of ['hash', 'fst', 'sparkey'] as const) {
  const paths = kind === 'sparkey' ? [file('sparkey.spi'), file('sparkey.spl')] : [file(kind)];
  await build(paths[0], pairs(COUNT, textOf), { kind, suffixIndex: false, hashIndex: false });
  const loop: number[] = [];
  const staged: number[] = [];
  for (let round = 0; round < 5; round++) {
    const numbers = Array.from({ length: LOOKUPS }, () => random(COUNT));
    loop.push(await timeCold(paths, numbers, (from, keys) => keys.map((key) => from.get(key))));
    staged.push(await timeCold(paths, numbers, (from, keys) => from.getMany(keys)));
  }
  const figures = { unit: 'µs', ours: median(staged), peer: 'a loop of `get`', theirs: median(loop) };
  report({ measure: `\`getMany\`, evicted, ${kind}`, ...figures, ...(kind === 'hash' && { atLeast: 5 }) });
}

await build(file('small'), pairs(COUNT / 10, textOf), { kind: 'hash' });
const before = heapBytes();
const held = Array.from({ length: 1000 }, () => open(file('hash')));
for (const dictionary of held) dictionary.get(keyOf(0));
report({
  measure: '`open`, heap',
  unit: 'kB',
  ours: (heapBytes() - before) / held.length / 1e3,
  peer: 'limit',
  theirs: 1000,
  atMost: 1,
});
for (const dictionary of held) dictionary.close();

const OPENS = 2000;
const reopen = (path: string) => (): void => {
  for (let i = 0; i < OPENS; i++) open(path).close();
};
const time = await race(OPENS, { large: reopen(file('hash')), small: reopen(file('small')) });
report({
  measure: '`open` and `close`',
  unit: 'µs',
  ours: time.large / 1e3,
  peer: 'a tenth of the size',
  theirs: time.small / 1e3,
});

await enrichEvicted(file);
await searchEvicted(file);
