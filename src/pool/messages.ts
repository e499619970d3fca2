/** What passes between a pool and its workers. */
import type { Transferable } from 'node:worker_threads';
import type { PackedKeys } from '../dictionary/packed-keys.js';
import type { MatchMode, ReaderOptions } from '../dictionary/reader.js';
import type { DictionaryHandle } from '../dictionary/types.js';
import type { Thrown } from './thrown.js';
import type { QueryMethod } from './types.js';

/** One of a pool's dictionaries, as a worker opens it. */
export type Listed = [name: string, handle: DictionaryHandle, options: ReaderOptions];

/** Asks a worker to move to the dictionaries in `listing`, and then to call an export of one of our modules. */
export interface Request {
  /** `Listed[]` as JSON, since one string is quick to send and to compare with the last. */
  listing: string;
  call?: { module: string; name: string; payload: unknown };
}

/** A worker's answer. Errors travel as data, because cloning one drops its class and its code. */
export type Reply = { value: unknown; milliseconds: number } | { thrown: Thrown };

/** Returned by a worker's function to hand `buffers` over instead of copying them. The caller gets `value`. */
export class Moved<T> {
  constructor(
    readonly value: T,
    readonly buffers: Transferable[],
  ) {}
}

/** A batch of keys for one dictionary. The answer is a buffer of `Rows`. */
export interface KeysRequest {
  dictionary: string;
  keys: PackedKeys;
  match: MatchMode;
  maxEdits: number;
}

/** Calls of one dictionary's methods. */
export interface QueriesRequest {
  dictionary: string;
  queries: [method: QueryMethod, subject: unknown, options: unknown][];
}

/** The answers to queries, and the errors of those that failed, by their place. */
export interface QueriesReply {
  answers: unknown[];
  failures: Map<number, Thrown>;
}

/** The places in `TaskRequest.cells`. */
export const Cell = {
  /** How many records the task has been given. It outlives a worker that dies, and so names the record. */
  Begun: 0,
  /** Set when nobody wants the results any more. */
  Cancelled: 1,
} as const;

/** A batch of records for the user's task. */
export interface TaskRequest {
  /** The URL of the user's module. */
  module: string;
  task: string;
  /** Whether the task takes the whole array. */
  batched: boolean;
  records: unknown[];
  /** In shared memory. */
  cells: Int32Array;
}

/** The results up to the first failure, and that failure. */
export interface TaskReply {
  /** As they are, or serialised. */
  results: unknown[] | Uint8Array;
  failure?: { problem: string; thrown?: Thrown };
}
