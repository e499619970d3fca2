import type { OptionNames } from '../arguments.js';
import type { LinkModel, MaxEdits } from '../dictionary/types.js';

/** What a lookup asks and what it adds. It means the same for objects, for files and in Spark. */
export interface LookupOptions {
  /**
   * The field that holds the key: its own name, or else a path such as `address.city` or `tags.0`. Several make a key
   * of several parts. A number counts as its text; a missing, null or empty field is a miss. A field that holds an
   * array is looked up item by item, and what is added are arrays.
   */
  on: string | readonly string[];
  /** The field to add. Default: the dictionary's name. */
  as?: string;
  /**
   * `'prefix'` takes the longest key that starts the field, and adds `<as>_key`. `'fuzzy'` takes the closest key, and
   * adds `<as>_key` and `<as>_distance`. `'similar'` takes the most similar name, and adds `<as>_key`, `<as>_score` and
   * `<as>_margin`: the score less the runner-up's. `'link'` compares all the parts of the key, of which any may be wrong
   * or empty, and adds `<as>_key` and `<as>_confidence`. Default: `'exact'`.
   */
  match?: 'exact' | 'fuzzy' | 'prefix' | 'similar' | 'link';
  /** For `'fuzzy'`. Default: `'auto'`. */
  maxEdits?: MaxEdits;
  /** For `'similar'`: a lower score is no match. Default: 0.7. */
  minScore?: number;
  /** For `'link'`: a lower confidence is no match. Default: 0.5. */
  minConfidence?: number;
  /**
   * For `'link'`: what `learn` made, or `'none'` for the starting weights. Default: for files and in Spark, one that is
   * learnt from a sample of the input; otherwise `'none'`.
   */
  model?: LinkModel | 'none';
  /** For `'link'`: whether to add `<as>_scores`, which says how alike each part is. Default: `false`. */
  explain?: boolean;
  /** Takes only these fields of a value that is an object. Default: all. */
  fields?: readonly string[];
  /** The value after a miss. Default: `null`. */
  default?: unknown;
  /** `'matched'` or `'missed'` leaves the other records out. Default: `'all'`. */
  keep?: 'all' | 'matched' | 'missed';
  /** With `'miss'`, a best match that only key order sets apart from the next counts as none. Default: `'first'`. */
  ties?: 'first' | 'miss';
  /**
   * More than 1 gives the record once for each inexact match, best first, and adds `<as>_rank`. It may be `Infinity`,
   * and only one lookup may have it. Default: 1.
   */
  limit?: number;
  /**
   * Whether a key that is not found is tried without its stray spaces, and in the other Unicode form. Default: `true`
   * for files, and otherwise `false`.
   */
  respell?: boolean;
}

/** The names of `LookupOptions`. */
export const LOOKUP_OPTIONS: OptionNames<LookupOptions> = {
  on: true,
  as: true,
  match: true,
  maxEdits: true,
  minScore: true,
  minConfidence: true,
  model: true,
  explain: true,
  fields: true,
  default: true,
  keep: true,
  ties: true,
  limit: true,
  respell: true,
};

/** The choices of `keep`. */
export const KEEPS = ['all', 'matched', 'missed'] as const;

/** The choices of `ties`. */
export const TIES = ['first', 'miss'] as const;
