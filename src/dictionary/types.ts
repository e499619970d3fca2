/** A string, stored as UTF-8, or any bytes. At most 65,535 bytes. */
export type Key = string | Uint8Array;

/** An address, a number or a date, in a dictionary of ranges. */
export type Point = string | number | bigint | Date;

/** A key, a point, or an array of a key's parts, in which numbers count as their text and the last may be a point. */
export type AnyKey = Key | Point | readonly (Key | Point)[];

/** What the keys of a dictionary of ranges are. */
export type Ranges = 'ip' | 'number' | 'date';

/**
 * A difference that matching ignores. Under `'spacing'` a run of white space equals one space, and typographic
 * apostrophes, quotes and dashes equal their ASCII forms. `'width'` equates compatibility forms, and those of an Arabic
 * letter; `'script'` a text and its Latin spelling; `'punctuation'` texts with the same letters, digits and marks; and
 * `'zeros'` keys of digits that differ in leading zeros or a closing `.0`.
 */
export type Fold = 'case' | 'accents' | 'spacing' | 'width' | 'script' | 'punctuation' | 'zeros';

/** What a build does with a key that is given twice. */
export type Duplicates = 'error' | 'first' | 'last' | 'collect';

/** 0 to 8; or `'auto'`, which is 0 for up to 2 characters, 1 for up to 5, and otherwise 2. */
export type MaxEdits = number | 'auto';

/** A key, as it was stored, with what it holds. */
export interface Entry<V = unknown, K extends AnyKey = string> {
  key: K;
  /** The inclusive end of a range that was built with one. */
  to?: Point;
  value: V;
  weight: number;
}

/** An entry that a search found. */
export interface Match<V = unknown, K extends AnyKey = string> extends Entry<V, K> {
  /** The edits between it and the query. */
  distance: number;
}

/** An entry that `similar` found. */
export interface ScoredMatch<V = unknown, K extends AnyKey = string> extends Entry<V, K> {
  /** From 0 to 1, with four decimals. It is 1 for a key with the query's very words, and depends on the other keys. */
  score: number;
}

/** An entry that `link` found. Of a collected key, `value` is one of its values. */
export interface LinkedMatch<V = unknown, K extends AnyKey = string> extends Entry<V, K> {
  /** The estimated chance that this is the right entry, with four decimals. Those of one query add up to at most 1. */
  confidence: number;
  /** For each part of the key, how alike the two sides are, from 0 to 1; or `null` where either is empty. */
  scores: (number | null)[];
}

/** A query for `link`: a key, any of whose parts may be empty, `null` or `undefined`. */
export type LinkKey = AnyKey | readonly (Key | Point | null | undefined)[];

/** What `learn` makes. It is plain JSON, and one that was saved keeps working in later releases. */
export interface LinkModel {
  /** Of this layout. */
  version: number;
  /** How many queries it was learnt from. */
  sampled: number;
  /** The share of those that are likely to have a match. */
  matchRate: number;
  /** For each part of the key, its share in setting the matches apart from the other candidates. */
  influence: number[];
  /** By name, the weights of the features of a whole candidate. */
  record: Record<string, number>;
  /** The same for each of its parts. */
  parts: Record<string, number>[];
}

/** A match in running text: `text.slice(start, end)`. */
export interface Mention<V = unknown, K extends AnyKey = string> extends Match<V, K> {
  start: number;
  end: number;
}

/** Options of `open`. */
export interface OpenOptions {
  /** How keys come back. A key that is not UTF-8 needs `'bytes'`. Default: `'string'`. */
  keys?: 'string' | 'bytes';
  /** How values come back from formats that do not say whether they hold text. Default: `'string'`. */
  values?: 'string' | 'bytes';
}

/** Options of `entries`. They combine. */
export interface EntriesOptions {
  /** Only keys that start with this; with several parts, that have its leading ones and start with its last. */
  prefix?: AnyKey;
  /** Only keys from this one on. */
  gte?: AnyKey;
  /** Only keys before this one. */
  lt?: AnyKey;
}

/** Options of `fuzzy`. */
export interface FuzzyOptions {
  /** Default: `'auto'`. */
  maxEdits?: MaxEdits;
  /** May be `Infinity`. Default: 10. */
  limit?: number;
  /** How many of the query's first characters must match exactly. Default: 0. */
  exactPrefix?: number;
  /** Whether swapping two neighbours is one edit rather than two. Default: `true`. */
  transpositions?: boolean;
}

/** Options of `complete`. */
export interface CompleteOptions {
  /** Default: 0. */
  maxEdits?: MaxEdits;
  /** May be `Infinity`. Default: 10. */
  limit?: number;
}

/** Options of `similar`. */
export interface SimilarOptions {
  /** The most matches to return; may be `Infinity`. Default: 10. */
  limit?: number;
  /** Leaves out the matches that score less, from 0 to 1. Default: 0. */
  minScore?: number;
}

/** Options of `link`. */
export interface LinkOptions {
  /** The most matches to return; may be `Infinity`. They come from at most 10 keys. Default: 10. */
  limit?: number;
  /** Leaves out the matches that are less likely, from 0 to 1. Default: 0. */
  minConfidence?: number;
  /** What `learn` made. Default, or `'none'`: the starting weights. */
  model?: LinkModel | 'none';
}

/** Options of `completeWords`. */
export interface CompleteWordsOptions {
  /** For each typed word; a match's `distance` is their sum. Default: 0. */
  maxEdits?: MaxEdits;
  /** The most matches to return; may be `Infinity`. Default: 10. */
  limit?: number;
}

/** Options of `near`. */
export interface NearOptions {
  /** The fewest characters that a match must share. Default: 1. */
  minPrefix?: number;
  /** May be `Infinity`. Default: 10. */
  limit?: number;
}

/** Options of `extract`. */
export interface ExtractOptions {
  /** `'auto'` goes by the length of each mention. Default: 0. */
  maxEdits?: MaxEdits;
  /**
   * `'word'` keeps mentions to whole words. So does `'mixed'`, but each character of a script without spaces, such as
   * Chinese, is a word of its own. `'none'` finds keys anywhere. Default: `'word'`.
   */
  boundaries?: 'word' | 'mixed' | 'none';
}

/** What a dictionary is, and how it was built. */
export interface DictionaryInfo {
  format: 'lookaside' | 'keyvi' | 'sparkey';
  /** Of the file format. */
  version: number;
  /** Only `'fst'` answers more than exact keys. */
  kind: 'fst' | 'hash' | 'sparkey';
  fold: Fold[];
  duplicates: Duplicates;
  /** How many parts each key has. With more than 1, keys are arrays. */
  keyParts: number;
  /** What the last part is a range of, if it is one. */
  ranges?: Ranges;
  /** Present if it is an FST with a hash index for exact lookups. */
  hashIndex?: true;
  /** Present if it can answer `similar` and `completeWords`. */
  wordIndex?: true;
  /** Present if it was built with `link`. */
  link?: true;
  /** Present if it was built with `compress`. */
  compress?: true;
  /** The field names of the values that are objects, in the order first met. Empty if there are over 1,024. */
  fields: string[];
  shards: number;
  /** Of all its files. */
  bytes: number;
  /** As given to `build`, or a keyvi file's manifest. */
  metadata: unknown;
}

/**
 * Names an open dictionary's mappings, for `open` in another thread of this process. It can be cloned, and is good
 * while any thread holds that dictionary open, even if the file has been replaced or deleted since.
 */
export interface DictionaryHandle {
  /** Where the dictionary was opened. The other members are private. */
  readonly path: string;
  readonly registry: number;
  readonly mappings: readonly number[];
}

/**
 * A read-only dictionary with values `V`, whose keys come back as `K`. Matches are ranked by distance, then greater
 * weight, then key order. Results are copies that outlive it. Where keys have several parts, a search needs the leading
 * ones to match, and searches the last.
 */
export interface Dictionary<V = unknown, K extends AnyKey = string> extends Disposable {
  /** How many entries it has. */
  readonly size: number;
  /** What it is, and how it was built. */
  readonly info: DictionaryInfo;
  /** A token for `open` in another thread. */
  readonly handle: DictionaryHandle;

  /**
   * The value of `key`, or `undefined`. Under folding: of that spelling, or else of the best ranked one. Among ranges:
   * of the one that holds this point and starts latest, then ends earliest.
   */
  get(key: AnyKey): V | undefined;
  /** Whether `get` would find `key`. */
  has(key: AnyKey): boolean;
  /** `get` for each key, in order. Several times faster than a loop, most of all when the file is not cached. */
  getMany(keys: readonly AnyKey[]): (V | undefined)[];
  /** The entries, read lazily; in key order if the kind is `'fst'`, which bounds require. */
  entries(options?: EntriesOptions): IterableIterator<Entry<V, K>>;

  /** The best keys within `maxEdits` of the whole query. */
  fuzzy(query: AnyKey, options?: FuzzyOptions): Match<V, K>[];
  /** The best keys that start with `prefix`, or with something within `maxEdits` of it. */
  complete(prefix: AnyKey, options?: CompleteOptions): Match<V, K>[];
  /**
   * The keys most like a name whose words may be reordered, dropped, added or misspelt, by greater score. It needs a
   * dictionary built with `wordIndex`.
   */
  similar(query: AnyKey, options?: SimilarOptions): ScoredMatch<V, K>[];
  /**
   * The heaviest keys that have each word of `text`, in any order, the last one as the start of a word. It needs a
   * dictionary built with `wordIndex`.
   */
  completeWords(text: AnyKey, options?: CompleteWordsOptions): Match<V, K>[];
  /**
   * The entries that a record may be, surest first, where any of its parts may be wrong or empty. Each collected value
   * is a candidate of its own, and equal values come once. It needs a dictionary built with `link`, or with `wordIndex`
   * and keys of one part.
   */
  link(key: LinkKey, options?: LinkOptions): LinkedMatch<V, K>[];
  /** Fits a model for `link` to a sample of queries, with no labels. The same keys, in any order, give the same model. */
  learn(keys: Iterable<LinkKey>): LinkModel;
  /** The longest key that starts `text`. */
  longestPrefix(text: AnyKey): Match<V, K> | undefined;
  /** The best of the keys that share the longest possible prefix with `key`. Made for geohashes. */
  near(key: AnyKey, options?: NearOptions): Match<V, K>[];
  /** The keys that `text` mentions, in its order and without overlaps. */
  extract(text: AnyKey, options?: ExtractOptions): Mention<V, K>[];

  /** Checks every byte, which lookups do not. Rejects with `CORRUPT` at the first fault. */
  verify(): Promise<void>;
  /** Loads the file into the page cache. */
  warm(): Promise<void>;
  /** The share of the file that is in the page cache, 0 to 1; `undefined` where the system hides it. */
  residency(): number | undefined;
  /** Releases this handle only. Closing twice is harmless. */
  close(): void;
}
