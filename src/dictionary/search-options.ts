import { type OptionNames, optionsChecker } from '../arguments.js';
import type { Dictionary } from './types.js';

/** The members of a `Dictionary` that search. */
export type SearchMethod =
  'fuzzy' | 'similar' | 'link' | 'complete' | 'completeWords' | 'longestPrefix' | 'near' | 'extract';

/** The options of the search `M`. */
export type SearchOptions<M extends SearchMethod> =
  Parameters<Dictionary[M]> extends [unknown] ? object : NonNullable<Parameters<Dictionary[M]>[1]>;

/** The names of each search's options. */
export const SEARCH_OPTIONS: { [M in SearchMethod]: OptionNames<SearchOptions<M>> } = {
  fuzzy: { maxEdits: true, limit: true, exactPrefix: true, transpositions: true },
  similar: { limit: true, minScore: true },
  link: { limit: true, minConfidence: true, model: true },
  complete: { maxEdits: true, limit: true },
  completeWords: { maxEdits: true, limit: true },
  longestPrefix: {},
  near: { minPrefix: true, limit: true },
  extract: { maxEdits: true, boundaries: true },
};

/** Makes the check of the options of the search `method`. */
export function searchOptionsChecker<M extends SearchMethod>(method: M) {
  return optionsChecker<SearchOptions<M>>(method, SEARCH_OPTIONS[method]);
}
