import { expect, test } from 'vitest';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const MIB = 2 ** 20;
const WORDS = ['amber', 'birch', 'cedar', 'delta', 'ember', 'fjord', 'grove', 'heron', 'inlet', 'jetty'];

/** Builds `count` keys in a process of its own. Returns the most memory that it took. */
const buildApart = (path, count, keyOf, memoryBytes) =>
  runScript(
    `import { build } from 'lookaside';
     const WORDS = ${JSON.stringify(WORDS)};
     const keyOf = ${keyOf};
     function* keys() { for (let n = 0; n < ${count}; n++) yield keyOf(n); }
     await build(process.argv[1], keys(), { wordIndex: true, duplicates: 'first', memoryBytes: ${memoryBytes} });
     console.log(1024 * process.resourceUsage().maxRSS);`,
    [path],
  );

/** Evaluates `expression` on the dictionary `names`. Returns its value, and what it added to the private memory. */
const askApart = (path, expression) =>
  runScript(
    `import { readFileSync } from 'node:fs';
     import { open } from 'lookaside';
     const WORDS = ${JSON.stringify(WORDS)};
     const held = () => 1024 * Number(/RssAnon:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
     const names = open(process.argv[1]);
     const before = held();
     console.log(JSON.stringify({ found: ${expression}, grown: held() - before }));`,
    [path],
  );

test('a million keys with the very same words are ranked in little memory', () => {
  const path = file();
  // The nth permutation, in key order.
  const permuted = (n) => {
    const left = [...WORDS];
    const factorials = [362_880, 40_320, 5040, 720, 120, 24, 6, 2, 1, 1];
    return factorials.map((size) => left.splice(Math.floor(n / size) % left.length, 1)[0]).join(' ');
  };
  expect(buildApart(path, 1_000_000, permuted, 32 * MIB)).toBeLessThan(32 * MIB + 170e6);
  const first = [0, 1, 2].map(permuted);
  const similar = askApart(path, 'names.similar(WORDS.toReversed().join(), { limit: 3 })');
  // Equal scores rank by closeness to the query as written, among the 32 candidates that come first.
  const candidate = { key: expect.toBeOneOf(Array.from({ length: 32 }, (_, n) => permuted(n))), score: 1 };
  expect(similar.found).toMatchObject([candidate, candidate, candidate]);
  const repeated = askApart(path, 'names.similar(Array(1000).fill(WORDS).join(), { limit: 3 })');
  expect(repeated.found).toMatchObject([candidate, candidate, candidate]);
  const completed = askApart(path, "names.completeWords('jetty '.repeat(10_000) + 'am', { limit: 3 })");
  expect(completed.found.map((match) => match.key)).toEqual(first);
  for (const { grown } of [similar, repeated, completed]) expect(grown).toBeLessThan(16 * MIB);
});

test('millions of different words and grams are indexed within the budget', () => {
  const path = file();
  const keyOf = (n) =>
    [3, 5]
      .map((k) => String.fromCharCode(...[1, 7, 997].map((m) => 0x4e00 + (Math.floor((n * k) / m) % 20_011))))
      .join(' ');
  expect(buildApart(path, 2_000_000, keyOf, 32 * MIB)).toBeLessThan(32 * MIB + 170e6);
  const key = keyOf(1_234_567);
  expect(askApart(path, `names.similar('${key}', { limit: 1 })`).found).toMatchObject([{ key, score: 1 }]);
});
