import type { MatchMode } from '../../dictionary/reader.js';
import type { DictionaryHandle, MaxEdits } from '../../dictionary/types.js';
import type { ErrorCode } from '../../errors.js';
import type { Dialect } from '../csv/dialect.js';
import type { Tally } from '../position.js';

/** One lookup, in a form that can be sent to a worker. */
export interface Step {
  handle: DictionaryHandle;
  match: MatchMode;
  maxEdits: MaxEdits;
  /** The field to look up, as the user named it, and the name for what is found. */
  on: string;
  as: string;
}

/** A lookup in a table. */
export interface TableStep extends Step {
  column: number;
  /** The fields of object values, which have a column each. */
  fields: string[];
  /** Whether there is a column for the values that are not objects of those fields. */
  whole: boolean;
}

/** All that is needed to enrich any chunk of a table. */
export interface TablePlan {
  kind: 'table';
  steps: TableStep[];
  trim: boolean;
  dialect: Dialect;
  /** The cells that each row has before the added ones. */
  width: number;
  newline: string;
  ragged: boolean;
  escapeFormulas: boolean;
}

/** All that is needed to enrich any chunk of JSON Lines. */
export interface JsonPlan {
  kind: 'json';
  steps: Step[];
  trim: boolean;
}

/** The work on one input. */
export type Plan = TablePlan | JsonPlan;

/** How one lookup fared. */
export interface Score {
  matched: number;
  /** The rows whose field was there, if only as null or empty, and those in which it held a key. */
  present: number;
  asked: number;
  /** Some of the keys that missed. */
  misses: string[];
}

/** What became of a chunk. */
export interface Enriched {
  output: Uint8Array;
  lines: number;
  rows: number;
  /** One for each step. */
  scores: Score[];
  /** The added cells that gained an apostrophe. */
  escaped: number;
  tally: Tally;
}

/** A failure as plain data, since an error loses its class and its code between threads. */
export interface Failed {
  code: ErrorCode;
  message: string;
  /** Set for a `LineFault`. */
  line: number | undefined;
}

/** The names that an inexact lookup adds after the value's. */
export function detailNames({ as, match }: Pick<Step, 'as' | 'match'>): string[] {
  return [`${as}_key`, `${as}_distance`].slice(0, { exact: 0, prefix: 1, fuzzy: 2 }[match]);
}
