/** Any number of names made of two English words, and searches among them whose answers are known. */
import type { Dictionary } from '../dist/index.js';
import { linesOf, scramble, seeded, wordListPath } from './data.js';
import { checkSame, seconds } from './harness.js';
import { diskBytesRead, PAGE_BYTES } from './system.js';

const words = linesOf(wordListPath('wamerican-insane')).filter((word) => /^[a-z]+$/.test(word));
/** A prime that does not divide the number of words, so that steps of it visit them all. */
const STRIDE = 7919;
const random = seeded(8);

const firstWordOf = (n: number): string => words[(n * STRIDE) % words.length];

/** Name `n`: about 20 letters, in no order. No two are the same. */
export function nameOf(n: number): string {
  const second = scramble(n % words.length) + Math.floor(n / words.length) * STRIDE;
  return `${firstWordOf(n)} ${words[second % words.length]}`;
}

/** No two are the same, so the order of matches is known. */
const weightOf = (n: number): number => scramble(n);

/** The first `count` names as weighted entries. */
export function* namesWith(count: number, value: (n: number) => string) {
  for (let n = 0; n < count; n++) yield { key: nameOf(n), value: value(n), weight: weightOf(n) };
}

/** Name `n` with one letter replaced or put in, or two for every fifth. */
export function mistyped(n: number): string {
  const once = (text: string): string => {
    const at = random(text.length);
    return text.slice(0, at) + 'etaoins'[random(7)] + text.slice(at + random(2));
  };
  return n % 5 === 0 ? once(once(nameOf(n))) : once(nameOf(n));
}

/** The numbers of the first names, which have each first word once. */
const byInitial: Record<string, number[]> = {};
for (let n = 0; n < words.length; n++) {
  const [initial] = firstWordOf(n);
  byInitial[initial] ??= [];
  byInitial[initial].push(n);
}

/** The ten heaviest of the first `count` names that start with `prefix`, which ends within the first word. */
function heaviestWith(prefix: string, count: number): number[] {
  const found: number[] = [];
  for (const first of byInitial[prefix[0]]) {
    if (!firstWordOf(first).startsWith(prefix)) continue;
    for (let n = first; n < count; n += words.length) found.push(n);
  }
  return found.sort((a, b) => weightOf(b) - weightOf(a)).slice(0, 10);
}

interface Search {
  /** A query that aims at name `n`. */
  queryFor(n: number): string;
  run(names: Dictionary<string>, query: string): { key: string; value: string }[];
  /** The numbers of the names that must be among the matches. */
  mustFind(n: number, query: string, count: number): number[];
}

/** Each gives the best 10. */
export const SEARCHES: Record<string, Search> = {
  fuzzy: { queryFor: mistyped, run: (names, query) => names.fuzzy(query, { limit: 10 }), mustFind: (n) => [n] },
  complete: {
    queryFor: (n) => firstWordOf(n).slice(0, 4),
    run: (names, query) => names.complete(query, { limit: 10 }),
    mustFind: (_, query, count) => heaviestWith(query, count),
  },
  similar: {
    queryFor: (n) => nameOf(n).split(' ').reverse().join(', '),
    run: (names, query) => names.similar(query, { limit: 10 }),
    mustFind: (n) => [n],
  },
};

/** What one query takes on average. `unasked` are the pages that it waited for singly, without having asked ahead. */
export interface Cost {
  microseconds: number;
  pages: number;
  unasked: number;
}

/** Picks some queries. The result runs them on a dictionary of `namesWith(count, value)`, and checks its answers. */
export function prepare(search: Search, queries: number, count: number, value: (n: number) => string) {
  const cases = Array.from({ length: queries }, () => {
    const n = random(count);
    const query = search.queryFor(n);
    return { query, wanted: search.mustFind(n, query, count) };
  });
  return async (names: Dictionary<string>): Promise<Cost> => {
    let found: ReturnType<Search['run']>[] = [];
    const [bytes, faults] = [diskBytesRead(), process.resourceUsage().majorPageFault];
    const taken = await seconds(() => {
      found = cases.map(({ query }) => search.run(names, query));
    });
    const cost = {
      microseconds: (taken * 1e6) / queries,
      pages: (diskBytesRead() - bytes) / PAGE_BYTES / queries,
      unasked: (process.resourceUsage().majorPageFault - faults) / queries,
    };
    for (const [i, { query, wanted }] of cases.entries()) {
      const values = wanted.map((n) => found[i].find(({ key }) => key === nameOf(n))?.value);
      checkSame(`the search for ${query} and the input`, values, wanted.map(value));
    }
    return cost;
  };
}
