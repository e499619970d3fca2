/** What passes between `mapReduce` and its workers. Pairs travel as the sorter's records, in both directions. */
import type { Shapes } from '../../values/encoder.js';
import type { SpoolState } from '../sort/spool.js';

/** Any amount of records: those in the spool, and then those in `tail`. */
export interface SpooledPairs {
  spool: SpoolState;
  tail: Uint8Array<ArrayBuffer>;
}

/** What each worker is told once. */
export interface JobPlan {
  /** The URL of the user's module. */
  module: string;
  /** The `listing` of the job's dictionaries. */
  listing: string;
}

interface PhaseRequest {
  /** Takes whatever of the output is too much to hold. It is empty. */
  overflow: SpoolState;
}

/** Records to map, of which `before` came earlier. */
export interface MapRequest extends PhaseRequest {
  records: unknown[];
  before: number;
}

/** Whole groups to reduce. */
export interface ReduceRequest extends PhaseRequest {
  groups: SpooledPairs;
  /** The entries of the map phase's `ShapeBook` as JSON, which is quick to send, and parsed once by each worker. */
  book: string;
}

/** The output of either phase. */
export interface PhaseReply {
  pairs: SpooledPairs;
  /** The worker's shapes, if they have grown since its last reply. */
  shapes: [thread: number, shapes: Shapes] | undefined;
}
