/**
 * Builds dictionaries that are larger than this machine's memory, and measures lookups and searches in them. Takes
 * minutes. `-- lookups` or `-- searches` runs one half, and `BENCH_SCALE=0.01` in the environment shrinks the files.
 */
import { rmSync, statfsSync } from 'node:fs';
import { totalmem } from 'node:os';
import { build, open } from '../dist/index.js';
import { keyOf, pairs, seeded, textOf } from './data.js';
import { checkSame, figure, SCALE, seconds, workFolder } from './harness.js';
import { diskBytesRead, evict } from './system.js';
import { namesWith, prepare, SEARCHES } from './two-word-names.js';

const file = workFolder();
const random = seeded(7);
const longTextOf = (n: number): string => textOf(n).repeat(25);
const ENTRY_BYTES = 1015;

const cases = [
  { kind: 'hash', bytes: 1.25 * totalmem() * SCALE, cache: 'full' },
  { kind: 'fst', bytes: 1.1 * 2 ** 32 * SCALE, cache: 'empty' },
] as const;

/** The spills are as large as the file, and last until it is written. */
function checkRoomFor(bytes: number): void {
  const { bavail, bsize } = statfsSync(file(''));
  if (bavail * bsize < 2.15 * bytes) throw new Error(`This needs ${figure((2.15 * bytes) / 1e9)} GB of free disk.`);
}

async function lookups(): Promise<void> {
  console.log(
    '| Kind | Keys | File | Build | Cached | Call | Lookups a second | Bytes read a lookup |\n|---|---|---|---|---|---|---|---|',
  );
  for (const { kind, bytes, cache } of cases) {
    checkRoomFor(bytes);
    const count = Math.ceil(bytes / ENTRY_BYTES);
    const building = await seconds(() => build(file(kind), pairs(count, longTextOf), { kind }));

    for (const [call, asked] of [
      ['get', 50_000],
      ['getMany', 200_000],
    ] as const) {
      if (cache === 'empty') evict(file(kind));
      const dictionary = open<string>(file(kind));
      // Reading it all leaves as much of it cached as memory allows, which is where long use ends up too.
      if (cache === 'full' && call === 'get') await dictionary.warm();
      const cached = dictionary.residency() ?? Number.NaN;
      const numbers = Array.from({ length: asked }, () => random(count));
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
        `| ${kind} | ${sizes.join(' | ')} | \`${call}\` | ${figure(asked / taken)} | ${figure(read / asked)} |`,
      );
      dictionary.close();
    }
    rmSync(file(kind));
  }
}

/** Large values make the size, so that the names are built in minutes. */
async function searches(): Promise<void> {
  const articleOf = (n: number): string => textOf(n).repeat(200);
  const wanted = 1.1 * totalmem() * SCALE;
  checkRoomFor(wanted);
  const count = Math.ceil(wanted / articleOf(0).length);
  const start = performance.now();
  const { bytes } = await build(file('names'), namesWith(count, articleOf), { wordIndex: true });
  const building = (performance.now() - start) / 1000;
  console.log(`\n${figure(count)} names in ${figure(bytes / 1e9)} GB, built in ${figure(building)} s\n`);
  console.log(
    '| Search, best 10 | Cached | A query | Pages read | Of those, without asking ahead |\n|---|---|---|---|---|',
  );
  for (const cache of ['empty', 'full']) {
    for (const [index, [name, search]] of Object.entries(SEARCHES).entries()) {
      const measure = prepare(search, 500, count, articleOf);
      if (cache === 'empty') evict(file('names'));
      const names = open<string>(file('names'));
      if (cache === 'full' && index === 0) await names.warm();
      const cached = Math.round(100 * (names.residency() ?? Number.NaN));
      const { microseconds, pages, unasked } = await measure(names);
      console.log(`| \`${name}\` | ${cached}% | ${figure(microseconds)} µs | ${figure(pages)} | ${figure(unasked)} |`);
      names.close();
    }
  }
}

console.log(`Memory: ${figure(totalmem() / 1e9)} GB\n`);
const only = process.argv[2];
if (only !== 'searches') await lookups();
if (only !== 'lookups') await searches();
