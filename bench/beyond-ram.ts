/** Builds dictionaries that are larger than this machine's memory, and measures lookups in them. Takes minutes. */
import { rmSync, statfsSync } from 'node:fs';
import { totalmem } from 'node:os';
import { build, open } from '../dist/index.js';
import { keyOf, pairs, seeded, textOf } from './data.js';
import { checkSame, figure, seconds, workFolder } from './harness.js';
import { diskBytesRead, evict } from './system.js';

const file = workFolder();
const random = seeded(7);
const longTextOf = (n: number): string => textOf(n).repeat(25);
const ENTRY_BYTES = 1015;

const cases = [
  { kind: 'hash', bytes: 1.25 * totalmem(), cache: 'full' },
  { kind: 'fst', bytes: 1.1 * 2 ** 32, cache: 'empty' },
] as const;

console.log(`Memory: ${figure(totalmem() / 1e9)} GB\n`);
console.log(
  '| Kind | Keys | File | Build | Cached | Call | Lookups a second | Bytes read a lookup |\n|---|---|---|---|---|---|---|---|',
);
for (const { kind, bytes, cache } of cases) {
  // The spills are as large as the file, and last until it is written.
  const { bavail, bsize } = statfsSync(file(''));
  if (bavail * bsize < 2.15 * bytes) throw new Error(`This needs ${figure((2.15 * bytes) / 1e9)} GB of free disk.`);
  const count = Math.ceil(bytes / ENTRY_BYTES);
  const building = await seconds(() => build(file(kind), pairs(count, longTextOf), { kind }));

  for (const [call, lookups] of [
    ['get', 50_000],
    ['getMany', 200_000],
  ] as const) {
    if (cache === 'empty') evict(file(kind));
    const dictionary = open<string>(file(kind));
    // Reading it all leaves as much of it cached as memory allows, which is where long use ends up too.
    if (cache === 'full' && call === 'get') await dictionary.warm();
    const cached = dictionary.residency() ?? Number.NaN;
    const numbers = Array.from({ length: lookups }, () => random(count));
    const keys = numbers.map(keyOf);
    let values: unknown[] = [];
    const before = diskBytesRead();
    const taken = await seconds(() => {
      values = call === 'get' ? keys.map((key) => dictionary.get(key)) : dictionary.getMany(keys);
    });
    const read = diskBytesRead() - before;
    checkSame('the lookups and the input', values, numbers.map(longTextOf));
    const sizes = [
      figure(count),
      `${figure(dictionary.info.bytes / 1e9)} GB`,
      `${figure(building)} s`,
      `${Math.round(100 * cached)}%`,
    ];
    console.log(
      `| ${kind} | ${sizes.join(' | ')} | \`${call}\` | ${figure(lookups / taken)} | ${figure(read / lookups)} |`,
    );
    dictionary.close();
  }
  rmSync(file(kind));
}
