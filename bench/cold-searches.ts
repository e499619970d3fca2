/** The part of the cold suite that searches. */
import { readFileSync, rmSync } from 'node:fs';
import { enrichFile } from '../dist/files/index.js';
import { build, open } from '../dist/index.js';
import { lookaside, writeLines } from './command.js';
import { seeded, textOf } from './data.js';
import { checkSame, figure, heading, median, report, SCALE, seconds } from './harness.js';
import { diskBytesRead, evict, PAGE_BYTES, preload } from './system.js';
import { type Cost, mistyped, nameOf, namesWith, prepare, SEARCHES } from './two-word-names.js';

const ROUNDS = 3;

/** Builds many names with the suffix index, and joins mistyped ones to them on one thread. */
export async function enrichEvicted(file: (name: string) => string): Promise<void> {
  const [count, rows] = [20_000_000 * SCALE, 10_000 * SCALE];
  const dictionary = file('two words');
  heading(`Fuzzy enrichment from an evicted file: ${figure(count)} names of two words`);
  writeLines(file('names.tsv'), 'key\tvalue', count, (n) => `${nameOf(n)}\t${n}`);
  const built = await lookaside('build', file('names.tsv'), '-o', dictionary, '--value', 'value');
  rmSync(file('names.tsv'));
  report({ measure: '`lookaside build`, with the suffix index', unit: 's', ours: built.seconds });
  report({ measure: 'Its peak memory', unit: 'MB', ours: built.resident });

  const random = seeded(9);
  writeLines(file('typed.csv'), 'name', rows, () => mistyped(random(count)));
  const enrich = async (output: string): Promise<number> => {
    const lookups = [{ dictionary, on: 'name', as: 'id', match: 'fuzzy' as const }];
    const taken = await seconds(async () => {
      const result = await enrichFile([file('typed.csv')], file(output), lookups, { threads: 1 });
      checkSame('the matches and the input', result.lookups[0].matched, rows);
    });
    return (taken * 1e6) / rows;
  };
  const [evicted, cached, pages]: number[][] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    evict(dictionary);
    const before = diskBytesRead();
    evicted.push(await enrich('evicted.csv'));
    pages.push((diskBytesRead() - before) / PAGE_BYTES / rows);
    preload(dictionary);
    cached.push(await enrich('cached.csv'));
    checkSame('the evicted and the cached file', readFileSync(file('evicted.csv')), readFileSync(file('cached.csv')));
  }
  rmSync(dictionary);
  report({ measure: 'A row, evicted', unit: 'µs', ours: median(evicted), peer: 'cached', theirs: median(cached) });
  report({ measure: 'What it reads', unit: 'pages', ours: median(pages) });
}

/** Single searches, one after another. */
export async function searchEvicted(file: (name: string) => string): Promise<void> {
  const [count, queries] = [5_000_000 * SCALE, 200];
  heading(`Searches in an evicted file: ${figure(count)} weighted names of two words, best 10`);
  await build(file('weighted'), namesWith(count, textOf), { wordIndex: true });
  for (const [name, search] of Object.entries(SEARCHES)) {
    const measure = prepare(search, queries, count, textOf);
    const [evicted, cached]: Cost[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      evict(file('weighted'));
      const names = open<string>(file('weighted'));
      evicted.push(await measure(names));
      cached.push(await measure(names));
      names.close();
    }
    const typical = (costs: Cost[], part: keyof Cost): number => median(costs.map((cost) => cost[part]));
    const [ours, theirs] = [typical(evicted, 'microseconds'), typical(cached, 'microseconds')];
    report({ measure: `\`${name}\`, evicted`, unit: 'µs', ours, peer: 'cached', theirs });
    report({ measure: 'What it reads', unit: 'pages', ours: typical(evicted, 'pages') });
    report({ measure: 'Of those, without asking ahead', unit: 'pages', ours: typical(evicted, 'unasked') });
  }
}
