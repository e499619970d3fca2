import { Search } from '../addon.js';
import type { BuildOptions } from '../build/options.js';

/** What a lookup may tell of its match, as `<as>_<detail>`, and the type of each, or of each of its items. */
export const DETAIL_TYPES = {
  key: 'text',
  distance: 'integer',
  score: 'number',
  margin: 'number',
  confidence: 'number',
  scores: 'number',
  rank: 'integer',
} as const;

/** Something that a lookup tells of its match. */
export type Detail = keyof typeof DETAIL_TYPES;

/** What a kind of match is, and what it needs. */
export interface Mode {
  /** The addon's search. Without one it is an exact lookup, which has at most one match. */
  search: Search | undefined;
  /**
   * Whether it compares all the parts of a key, under a model. Then a part may be empty, and each collected value is a
   * match of its own.
   */
  links?: true;
  /** What it adds after the value. */
  details: readonly Detail[];
  /** The options of a lookup that mean nothing in the other modes. */
  options: readonly string[];
  /** The least that a dictionary needs for it, which is also what is built fastest. */
  needs: BuildOptions;
  /**
   * The size of a file's chunks. One should take some milliseconds: long beside the cost of a call, and short beside
   * the whole run, so that the threads end together.
   */
  chunkBytes: number;
  /** How many threads the one that reads and writes for all can keep busy. */
  mostThreads: number;
}

const TABLE = {
  exact: {
    search: undefined,
    details: [],
    options: [],
    needs: { kind: 'hash' },
    chunkBytes: 512 * 1024,
    mostThreads: 8,
  },
  fuzzy: {
    search: Search.Fuzzy,
    details: ['key', 'distance'],
    options: ['maxEdits'],
    needs: { hashIndex: false },
    chunkBytes: 16 * 1024,
    mostThreads: Infinity,
  },
  prefix: {
    search: Search.LongestPrefix,
    details: ['key'],
    options: [],
    needs: { hashIndex: false, suffixIndex: false },
    chunkBytes: 256 * 1024,
    mostThreads: 8,
  },
  similar: {
    search: Search.Similar,
    details: ['key', 'score', 'margin'],
    options: ['minScore'],
    needs: { hashIndex: false, suffixIndex: false, wordIndex: true },
    chunkBytes: 4 * 1024,
    mostThreads: Infinity,
  },
  link: {
    search: Search.Link,
    links: true,
    details: ['key', 'confidence'],
    options: ['minConfidence', 'model', 'saveModel', 'explain'],
    // Its `fold` is the one place that says what a table built for linking folds, unless that is given.
    needs: { hashIndex: false, suffixIndex: false, link: true, fold: ['width', 'script'] },
    chunkBytes: 16 * 1024,
    mostThreads: Infinity,
  },
} satisfies Record<string, Mode>;

/** A choice of `match`. */
export type MatchMode = keyof typeof TABLE;

/** The kinds of match. Other code asks this table, and names none of them. */
export const MODES: Record<MatchMode, Mode> = TABLE;

/** The choices of `match`. */
export const MATCHES = Object.keys(MODES) as MatchMode[];
