/** What passes between `mapReduce` and its workers. Pairs travel as the sorter's records, in both directions. */
import type { Shapes } from '../../values/encoder.js';
import type { SpoolState } from '../sort/spool.js';

/** Any amount of records: those in the spool, and then those in `tail`. */
export interface Parcel {
  spool: SpoolState;
  tail: Uint8Array<ArrayBuffer>;
}

/** What both phases send. */
export interface TaskRequest {
  /** The URL of the user's module. */
  module: string;
  /** Takes whatever of the task's output is too much to hold. It is empty. */
  overflow: SpoolState;
  /** Shared memory, with the places of the pool's `Cell`. */
  cells: Int32Array;
}

/** Records to map, of which `before` came earlier. */
export interface MapInput {
  records: unknown[];
  before: number;
}

/** Whole groups to reduce. */
export interface ReduceInput {
  groups: Parcel;
  /** The entries of the map phase's `ShapeBook` as JSON, which is quick to send, and parsed once by each worker. */
  book: string;
}

/** A task's output. */
export interface TaskReply {
  pairs: Parcel;
  /** The worker's shapes, if they have grown since its last reply. */
  shapes: [thread: number, shapes: Shapes] | undefined;
}
