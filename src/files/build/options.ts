import type { Ranges } from '../../dictionary/types.js';
import type { InputOptions } from '../read/input.js';

/** How records become entries. */
export interface EntryOptions extends InputOptions {
  /** The columns of the key's parts, as `namesListed` takes them; by default the first. */
  key?: string[];
  /** The columns of further names, as `aliasesIn` takes them, and what splits their cells. */
  alias?: string[];
  aliasSeparator?: string;
  /** What the key's last part starts a range of, the column of its end, and what an empty one means. */
  ranges: Ranges | undefined;
  to?: string;
  emptyTo?: 'open' | 'point';
  /** The value's columns; by default all the others, as an object. */
  value?: string[];
  weight?: string;
  /** Whether the dictionary folds its keys, so that their Unicode form does not matter. */
  folded: boolean;
  /** Whether a key needs only one of its parts, as for linking. */
  sparse: boolean;
  /** Whether it collects the values of a key into an array. */
  collects: boolean;
  /** Whether values must be text, so that the only other column is stored as it is. */
  textValues: boolean;
  /** How many threads may read a table, the calling one among them. */
  threads: number;
  /** As in `BuildHooks`. */
  temporary?: boolean;
}
