/** What threads gain on fuzzy lookups, in a pool and in the command, and what a pool costs on exact ones. */
import { readFileSync } from 'node:fs';
import { build, createPool, open, type Pool } from '../../dist/index.js';
import { lookaside, writeLines } from '../command.js';
import { fresh, keyOf, linesOf, misspellings, pairs, scramble, textOf, wordListPath } from '../data.js';
import { heading, race, report, SCALE, workFolder } from '../harness.js';

const file = workFolder();
const KEYS = Math.ceil(1_000_000 * SCALE);
const dictionaries = { words: file('words'), table: file('table') };
await build(dictionaries.words, linesOf(wordListPath('wamerican-insane')));
await build(dictionaries.table, pairs(KEYS, textOf), { kind: 'hash' });
await using one = createPool({ dictionaries, threads: 1 });
await using two = createPool({ dictionaries, threads: 2 });

heading('The pool');
const known = misspellings();
const typos = Array.from({ length: 200_000 * SCALE }, (_, id) => ({ id, typed: known[id % known.length][0] }));
const correcting = (pool: Pool) => async (): Promise<number> => {
  let digest = 0;
  const lookups = [{ dictionary: 'words', on: 'typed', match: 'fuzzy', maxEdits: 2 }] as const;
  for await (const { words_key } of pool.enrich(typos, lookups)) digest = scramble(digest + (words_key?.length ?? 0));
  return digest;
};
const fuzzy = await race(typos.length, { one: correcting(one), two: correcting(two) });
report({
  measure: 'Fuzzy `enrich` on 2 threads, per record',
  unit: 'ns',
  ours: fuzzy.two,
  peer: '1 thread',
  theirs: fuzzy.one,
  atLeast: 1.8,
});

const ROWS = Math.ceil(1_000_000 * SCALE);
writeLines(file('typos.csv'), 'id,typed', ROWS, (n) => `${n},${typos[n % typos.length].typed}`);
const commanding = (threads: number) => async (): Promise<Buffer> => {
  const lookup = ['--dict', dictionaries.words, '--on', 'typed', '--match', 'fuzzy', '--max-edits', '2'];
  await lookaside('enrich', file('typos.csv'), ...lookup, '--threads', `${threads}`, '-o', file('out.csv'));
  return readFileSync(file('out.csv'));
};
const command = await race(ROWS, { one: commanding(1), two: commanding(2) }, 1);
report({
  measure: 'Fuzzy `lookaside enrich` on 2 threads, per row',
  unit: 'ns',
  ours: command.two,
  peer: '1 thread',
  theirs: command.one,
  atLeast: 1.7,
});

const users = fresh(Array.from({ length: KEYS }, (_, n) => keyOf(scramble(n) % KEYS)));
const orders = users.map((user, id) => ({ id, user, amount: id % 100 }));
using table = open<string>(dictionaries.table);
const exact = await race(orders.length, {
  async pool() {
    let digest = 0;
    for await (const order of one.enrich(orders, [{ dictionary: 'table', on: 'user' }])) {
      digest += (order.table as string).charCodeAt(7);
    }
    return digest;
  },
  loop() {
    let digest = 0;
    for (let first = 0; first < orders.length; first += 1000) {
      const batch = orders.slice(first, first + 1000);
      const values = table.getMany(batch.map(({ user }) => user));
      const copies = batch.map((order, i) => Object.assign({}, order, { table: values[i] as string }));
      for (const order of copies) digest += order.table.charCodeAt(7);
    }
    return digest;
  },
});
report({
  measure: 'Exact `enrich` on 1 thread, per record',
  unit: 'ns',
  ours: exact.pool,
  peer: 'a synchronous loop over `getMany`',
  theirs: exact.loop,
});
