/** How fuzzy enrichment scales with threads, in the pool and in the command. */
import { readFileSync } from 'node:fs';
import { build, createPool } from '../../dist/index.js';
import { lookaside, writeLines } from '../command.js';
import { linesOf, misspellings, wordListPath } from '../data.js';
import { figure, heading, race, report, SCALE, workFolder } from '../harness.js';

const COUNT = 400_000 * SCALE;
const file = workFolder();
const typos = misspellings().map(([typed]) => typed);
await build(file('words.dict'), linesOf(wordListPath('wamerican-insane')));
heading(`Threads: ${figure(COUNT)} misspellings matched against wamerican-insane`);

const records = Array.from({ length: COUNT }, (_, n) => ({ typed: typos[n % typos.length] }));
const pools = [1, 2].map((threads) => createPool({ dictionaries: { words: file('words.dict') }, threads }));
const inPool = (threads: number) => async (): Promise<number> => {
  let edits = 0;
  const lookups = [{ dictionary: 'words', on: 'typed', as: 'word', match: 'fuzzy' }] as const;
  for await (const record of pools[threads - 1].enrich(records, lookups)) edits += record.word_distance ?? 3;
  return edits;
};
const pooled = await race(COUNT, { one: inPool(1), two: inPool(2) }, 3);
await Promise.all(pools.map((pool) => pool.close()));

writeLines(file('typos.csv'), 'id,typed', COUNT, (n) => `${n},${records[n].typed}`);
const inCommand = (threads: number) => async (): Promise<Buffer> => {
  const lookup = ['--dict', file('words.dict'), '--on', 'typed', '--match', 'fuzzy'];
  await lookaside('enrich', file('typos.csv'), ...lookup, '--threads', `${threads}`, '-o', file('out.csv'));
  return readFileSync(file('out.csv'));
};
const commanded = await race(COUNT, { one: inCommand(1), two: inCommand(2) }, 3);

for (const [name, time] of [
  ['`pool.enrich`', pooled],
  ['`lookaside enrich`', commanded],
] as const) {
  report({
    measure: `Fuzzy ${name}, 2 threads`,
    unit: 'µs',
    ours: time.two / 1e3,
    peer: '1 thread',
    theirs: time.one / 1e3,
    atLeast: 1.7,
  });
}
